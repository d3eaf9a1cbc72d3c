package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.execute;
import static dev.holdfast.clients.Servers.onBoth;
import static dev.holdfast.clients.Servers.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.job.Job;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.parameters.JobParametersBuilder;
import org.springframework.batch.core.launch.JobInstanceAlreadyCompleteException;
import org.springframework.batch.core.launch.JobOperator;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.infrastructure.item.ItemReader;
import org.springframework.batch.infrastructure.item.database.Order;
import org.springframework.batch.infrastructure.item.database.builder.JdbcBatchItemWriterBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcCursorItemReaderBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcPagingItemReaderBuilder;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.transaction.PlatformTransactionManager;

class SpringBatchTest {
    private static final String STEPS =
            "SELECT step_name, status, write_count FROM batch_step_execution ORDER BY step_execution_id";

    record Payment(int id, int cents) {}

    /** Books the payments that have come in, and then archives them, ten in each transaction. */
    @EnableAutoConfiguration(
            exclude = {
                FlywayAutoConfiguration.class,
                HibernateJpaAutoConfiguration.class,
                DataJpaRepositoriesAutoConfiguration.class
            })
    static class Application {
        private static final RowMapper<Payment> PAYMENT =
                (row, n) -> new Payment(row.getInt("id"), row.getInt("cents"));

        private final JobRepository repository;
        private final PlatformTransactionManager transactions;
        private final DataSource data;

        Application(
                JobRepository repository,
                PlatformTransactionManager transactions,
                DataSource data) {
            this.repository = repository;
            this.transactions = transactions;
            this.data = data;
        }

        @Bean
        Job job() throws Exception {
            ItemReader<Payment> pages =
                    new JdbcPagingItemReaderBuilder<Payment>()
                            .name("pages")
                            .dataSource(data)
                            .selectClause("id, cents")
                            .fromClause("incoming")
                            .sortKeys(Map.of("id", Order.ASCENDING))
                            .pageSize(10)
                            .rowMapper(PAYMENT)
                            .build();
            ItemReader<Payment> cursor =
                    new JdbcCursorItemReaderBuilder<Payment>()
                            .name("cursor")
                            .dataSource(data)
                            .sql("SELECT * FROM booked ORDER BY id")
                            .connectionAutoCommit(false)
                            .fetchSize(7)
                            .rowMapper(PAYMENT)
                            .build();
            return new JobBuilder("payments", repository)
                    .start(copy(pages, "booked"))
                    .next(copy(cursor, "archived"))
                    .build();
        }

        private Step copy(ItemReader<Payment> reader, String table) {
            return new StepBuilder(table, repository)
                    .<Payment, Payment>chunk(10)
                    .transactionManager(transactions)
                    .reader(reader)
                    .writer(
                            new JdbcBatchItemWriterBuilder<Payment>()
                                    .dataSource(data)
                                    .sql("INSERT INTO " + table + " VALUES (?, ?)")
                                    .itemPreparedStatementSetter(
                                            (payment, insert) -> {
                                                insert.setInt(1, payment.id());
                                                insert.setInt(2, payment.cents());
                                            })
                                    .build())
                    .build();
        }
    }

    @Test
    void failedJobRestartsAfterItsLastCommit() throws Exception {
        onBoth(
                url -> {
                    execute(
                            url,
                            """
                            CREATE TABLE incoming AS SELECT id, 100 AS cents FROM generate_series(1, 95) id;
                            UPDATE incoming SET cents = -100 WHERE id = 47;
                            CREATE TABLE booked (id int PRIMARY KEY, cents int CHECK (cents > 0));
                            CREATE TABLE archived (LIKE booked INCLUDING ALL)
                            """);
                    assertThat(runJob(url)).isEqualTo(BatchStatus.FAILED);
                    assertThat(rows(url, "SELECT count(*) FROM booked")).containsExactly("40");

                    execute(url, "UPDATE incoming SET cents = 100 WHERE id = 47");
                    assertThat(runJob(url)).isEqualTo(BatchStatus.COMPLETED);
                    assertThat(rows(url, STEPS))
                            .containsExactly(
                                    "booked|FAILED|40",
                                    "booked|COMPLETED|55",
                                    "archived|COMPLETED|95");
                    assertThat(rows(url, "SELECT count(*), sum(cents) FROM archived"))
                            .containsExactly("95|9500");
                    assertThatThrownBy(() -> runJob(url))
                            .isInstanceOf(JobInstanceAlreadyCompleteException.class);
                });
    }

    /** Starts the application anew, so that all it knows of earlier runs is in the database. */
    private static BatchStatus runJob(String url) throws Exception {
        try (ConfigurableApplicationContext application =
                new SpringApplicationBuilder(Application.class)
                        .bannerMode(Banner.Mode.OFF)
                        .properties(
                                "spring.datasource.url=" + url,
                                "spring.batch.jdbc.initialize-schema=always",
                                "spring.batch.job.enabled=false",
                                "logging.level.root=off")
                        .run()) {
            return application
                    .getBean(JobOperator.class)
                    .start(
                            application.getBean(Job.class),
                            new JobParametersBuilder().addString("month", "May").toJobParameters())
                    .getStatus();
        }
    }
}
