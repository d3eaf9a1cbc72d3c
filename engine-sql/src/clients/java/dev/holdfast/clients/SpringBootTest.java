package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.assertSame;
import static dev.holdfast.clients.Servers.execute;
import static dev.holdfast.clients.Servers.objects;
import static dev.holdfast.clients.Servers.onBoth;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.clients.ShopApplication.Address;
import dev.holdfast.clients.ShopApplication.Customer;
import dev.holdfast.clients.ShopApplication.Customers;
import dev.holdfast.clients.ShopApplication.Line;
import dev.holdfast.clients.ShopApplication.Product;
import dev.holdfast.clients.ShopApplication.Products;
import dev.holdfast.clients.ShopApplication.Purchase;
import dev.holdfast.clients.ShopApplication.Purchases;
import dev.holdfast.clients.ShopApplication.Status;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.Test;
import org.springframework.boot.Banner;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.transaction.support.TransactionTemplate;

class SpringBootTest {
    @Test
    void applicationMigratesValidatesAndRuns() throws Exception {
        onBoth(
                url -> {
                    try (ConfigurableApplicationContext application = start(url)) {
                        storesEveryType(application.getBean(Products.class));
                        namesTheBrokenConstraint(application.getBean(Customers.class));
                        placesAnOrder(application);
                        pagesLocksAndUpdates(application);
                    }
                });
    }

    @Test
    void validationRefusesASchemaThatHasDrifted() throws Exception {
        onBoth(
                url -> {
                    Shop.create(url);
                    execute(url, "ALTER TABLE customer ALTER born TYPE text");
                    assertThatThrownBy(() -> start(url))
                            .hasStackTraceContaining(
                                    "wrong column type encountered in column [born]");
                    execute(url, "ALTER TABLE customer DROP born");
                    assertThatThrownBy(() -> start(url))
                            .hasStackTraceContaining("missing column [born]");
                    execute(
                            url,
                            "ALTER TABLE customer ADD born date; ALTER SEQUENCE orders_seq INCREMENT 1");
                    assertThatThrownBy(() -> start(url)).hasStackTraceContaining("increment size");
                });
    }

    /** Hibernate only logs a statement that fails, so the test looks at what was made. */
    @Test
    void hibernateCreatesAndDropsTheSchemaItself() throws Exception {
        assertSame(
                url -> {
                    execute(
                            url,
                            "CREATE SCHEMA audit; CREATE EXTENSION citext; CREATE DOMAIN sku AS text; CREATE DOMAIN amount AS numeric; CREATE TYPE order_status AS ENUM ('paid')");
                    List<String> before = objects(url);
                    List<String> created;
                    try (ConfigurableApplicationContext application =
                            start(
                                    url,
                                    "--spring.flyway.enabled=false",
                                    "--spring.jpa.hibernate.ddl-auto=create-drop")) {
                        assertThat(application.getBean(Products.class).count()).isZero();
                        created = objects(url);
                    }
                    assertThat(objects(url)).isEqualTo(before);
                    return created;
                });
    }

    private static void storesEveryType(Products products) {
        Product cap = new Product();
        cap.code = "CAP-4";
        cap.title = "Cap";
        cap.price = new BigDecimal("20.00");
        cap.weight = 0.25f;
        cap.stock = 3;
        cap.tags = new String[] {"wear", "a \"b\""};
        cap.sizes = List.of(56, 58);
        cap.details = Map.of("colours", List.of("red"));
        cap.picture = new byte[] {0, -1, 92};
        cap.warranty = Duration.ofHours(36);
        products.save(cap);
        assertThat(cap.gross).isEqualTo("25.00");
        assertThat(products.findById(4).orElseThrow()).usingRecursiveComparison().isEqualTo(cap);
        assertThat(products.titlesInSize(58)).containsExactly("Cap");
    }

    private static void namesTheBrokenConstraint(Customers customers) {
        Customer twin = new Customer();
        twin.email = "ADA@example.com";
        twin.name = "Twin";
        twin.home = new Address("Lia 2, \"B\"", null);
        twin.created = Instant.parse("2024-05-01T10:00:00Z");
        assertThatThrownBy(() -> customers.save(twin))
                .isInstanceOf(DataIntegrityViolationException.class)
                .cause()
                .isInstanceOfSatisfying(
                        ConstraintViolationException.class,
                        e -> assertThat(e.getConstraintName()).isEqualTo("customer_email_key"));
        twin.email = "twin@example.com";
        customers.save(twin);
        assertThat(twin.publicId).isNotNull();
        assertThat(customers.findByNameIgnoreCase("TWIN").orElseThrow())
                .usingRecursiveComparison()
                .isEqualTo(twin);
    }

    private static void placesAnOrder(ApplicationContext application) {
        Purchases purchases = application.getBean(Purchases.class);
        Purchase order = new Purchase();
        order.customer = application.getBean(Customers.class).findById(1L).orElseThrow();
        order.status = Status.paid;
        order.placed = LocalDateTime.of(2024, 5, 1, 12, 0);
        order.lines.addAll(List.of(new Line(1, 2), new Line(2, 1)));
        purchases.save(order);
        assertThat(purchases.total(order.id)).isEqualTo("13.00");
        assertThat(purchases.countByStatusAndCustomerName(Status.paid, "Ada")).isEqualTo(2);

        Purchase fresh = purchases.findById(order.id).orElseThrow();
        fresh.status = Status.shipped;
        purchases.save(fresh);
        assertThat(purchases.events()).containsExactly("new to paid", "paid to shipped");
        order.status = Status.cancelled;
        assertThatThrownBy(() -> purchases.save(order))
                .isInstanceOf(OptimisticLockingFailureException.class);
    }

    private static void pagesLocksAndUpdates(ApplicationContext application) {
        Products products = application.getBean(Products.class);
        application
                .getBean(TransactionTemplate.class)
                .executeWithoutResult(
                        status -> {
                            products.findByCode("INK-2").stock = 0;
                            assertThat(products.doubleThePriceOfWhatIsSoldOut()).isEqualTo(2);
                        });
        Page<Product> page =
                products.findByPriceGreaterThan(
                        BigDecimal.TEN, PageRequest.of(0, 2, Sort.by("price")));
        assertThat(page.getTotalElements()).isEqualTo(3);
        assertThat(page.map(product -> product.title + " " + product.price))
                .containsExactly("Ink 16.00", "Cap 20.00");
    }

    private static ConfigurableApplicationContext start(String url, String... arguments) {
        return new SpringApplicationBuilder(ShopApplication.class)
                .bannerMode(Banner.Mode.OFF)
                .properties(
                        "spring.datasource.url=" + url,
                        "spring.flyway.locations=" + Shop.MIGRATIONS,
                        "spring.flyway.schemas=public,audit",
                        "spring.jpa.hibernate.ddl-auto=validate",
                        "logging.level.root=off")
                .run(arguments);
    }
}
