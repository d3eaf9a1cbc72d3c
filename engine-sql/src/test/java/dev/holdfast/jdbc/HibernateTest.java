package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import jakarta.persistence.CascadeType;
import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.Table;
import jakarta.persistence.UniqueConstraint;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HibernateTest extends JdbcFixture {
    /** Held, so that its level is kept. */
    private static final Logger HIBERNATE_LOG = Logger.getLogger("org.hibernate");

    enum Genre {
        NOVEL,
        VERSE
    }

    @Entity(name = "Author")
    @Table(
            name = "author",
            uniqueConstraints = @UniqueConstraint(name = "one_name", columnNames = "name"))
    static class Author {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Version int version;

        @Column(nullable = false, length = 20)
        String name;

        @OneToMany(mappedBy = "author", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Book> books = new ArrayList<>();

        @ElementCollection Set<String> aliases = new HashSet<>();
    }

    @Entity(name = "Book")
    @Table(name = "book", check = @CheckConstraint(name = "priced", constraint = "price > 0"))
    static class Book {
        @Id @GeneratedValue Long id;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(foreignKey = @ForeignKey(name = "written_by"))
        Author author;

        @Enumerated(EnumType.STRING)
        Genre genre = Genre.VERSE;

        BigDecimal price;
        UUID code = new UUID(1, 2);
        Instant added = Instant.parse("2020-01-02T03:04:05.000006Z");
        LocalDateTime printed = LocalDateTime.of(1999, 12, 31, 23, 59);
        Duration reading = Duration.ofMinutes(90);
        String[] tags = {"a", "b c"};
        byte[] cover = {0, 1};
    }

    private SessionFactory factory;

    @BeforeEach
    void createSchema() {
        HIBERNATE_LOG.setLevel(Level.OFF);
        factory = build("create");
    }

    @AfterEach
    void closeFactory() {
        factory.close();
    }

    private SessionFactory build(String schemaAction) {
        Configuration configuration =
                new Configuration()
                        .addAnnotatedClass(Author.class)
                        .addAnnotatedClass(Book.class)
                        .setProperty("hibernate.dialect", "org.hibernate.dialect.PostgreSQLDialect")
                        .setProperty("hibernate.hbm2ddl.auto", schemaAction)
                        .setProperty("hibernate.hbm2ddl.halt_on_error", "true")
                        .setProperty("hibernate.jdbc.batch_size", "50");
        configuration
                .getProperties()
                .put("jakarta.persistence.nonJtaDataSource", new HoldfastDataSource(url));
        return configuration.buildSessionFactory();
    }

    private Author store(String name, int books, int firstPrice) {
        Author author = new Author();
        author.name = name;
        author.aliases.add("anon");
        for (int i = 0; i < books; i++) {
            Book book = new Book();
            book.author = author;
            book.price = BigDecimal.valueOf(firstPrice + i);
            author.books.add(book);
        }
        factory.inTransaction(session -> session.persist(author));
        return author;
    }

    @Test
    void relationsAndValuesComeBack() throws SQLException {
        Author stored = store("ada", 40, 1);
        store("bob", 1, 1);
        factory.inTransaction(
                session -> {
                    Author author =
                            session.createQuery(
                                            "from Author a join fetch a.books where a.name = :name",
                                            Author.class)
                                    .setParameter("name", "ada")
                                    .getSingleResult();
                    assertThat(author.aliases).containsExactly("anon");
                    assertThat(author.books)
                            .hasSize(40)
                            .first()
                            .usingRecursiveComparison()
                            .ignoringFields("author", "id", "price")
                            .isEqualTo(stored.books.get(0));
                    assertThat(
                                    session.createQuery(
                                                    "select b.author.name from Book b group by b.author.name order by count(*) desc",
                                                    String.class)
                                            .setFirstResult(1)
                                            .setMaxResults(1)
                                            .getResultList())
                            .containsExactly("bob");
                    session.lock(author, LockModeType.PESSIMISTIC_WRITE);
                    session.remove(author);
                });
        assertThat(rows("SELECT count(*) FROM book")).containsExactly("1");
    }

    @Test
    void staleUpdateIsRefused() {
        long id = store("ada", 0, 1).id;
        try (Session slow = factory.openSession()) {
            slow.beginTransaction();
            slow.find(Author.class, id).name = "late";
            factory.inTransaction(quick -> quick.find(Author.class, id).name = "early");
            assertThatThrownBy(slow::flush).isInstanceOf(OptimisticLockException.class);
            slow.getTransaction().rollback();
        }
    }

    @Test
    void violationsCarryTheirConstraintsNames() {
        store("ada", 1, 1);
        assertThat(constraint(() -> store("ada", 0, 1))).isEqualTo("one_name");
        assertThat(constraint(() -> store("bob", 30, 0))).isEqualTo("priced");
        assertThat(
                        constraint(
                                () ->
                                        factory.inTransaction(
                                                session ->
                                                        session.createMutationQuery(
                                                                        "delete from Author")
                                                                .executeUpdate())))
                .isEqualTo("written_by");
    }

    @Test
    void schemaIsValidatedFromMetadata() throws SQLException {
        build("validate").close();
        statement.execute("ALTER TABLE book DROP COLUMN cover");
        assertThatThrownBy(() -> build("validate")).hasMessageContaining("cover");
    }

    @Test
    void schemaIsUpdatedWhereItLacksSomething() throws SQLException {
        store("ada", 1, 1);
        String rules = "SELECT pg_get_constraintdef(oid) FROM pg_constraint ORDER BY 1";
        List<String> before = rows(rules);
        statement.execute(
                "ALTER TABLE book DROP COLUMN cover, DROP CONSTRAINT written_by; DROP TABLE author_aliases; CREATE INDEX ON book (price DESC, (id + 1))");
        build("update").close();
        build("validate").close();
        assertThat(rows(rules)).isEqualTo(before);
        build("update").close();
        assertThat(rows(rules)).isEqualTo(before);
        assertThat(rows("SELECT count(*) FROM book")).containsExactly("1");
    }

    private static String constraint(Runnable failing) {
        return catchThrowableOfType(ConstraintViolationException.class, failing::run)
                .getConstraintName();
    }
}
