package dev.holdfast.clients;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.hibernate.annotations.Generated;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.Struct;
import org.hibernate.generator.EventType;
import org.hibernate.type.SqlTypes;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.repository.query.Param;

/** A Spring Boot application with entities for the tables of {@link Shop}. */
@EnableAutoConfiguration
@EnableJpaRepositories(considerNestedRepositories = true)
class ShopApplication {
    /** The constants are spelled as the labels of order_status. */
    enum Status {
        paid,
        shipped,
        cancelled
    }

    @Embeddable
    @Struct(name = "address")
    record Address(String street, String zip) {}

    @Entity(name = "Customer")
    static class Customer {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Generated UUID publicId;

        @Column(columnDefinition = "citext")
        String email;

        String name;

        @JdbcTypeCode(SqlTypes.CHAR)
        String country;

        Address home;
        LocalDate born;
        boolean active;
        Instant created;
    }

    @Entity(name = "Product")
    static class Product {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Column(columnDefinition = "sku")
        String code;

        String title;

        @Column(columnDefinition = "amount")
        BigDecimal price;

        @Generated(event = {EventType.INSERT, EventType.UPDATE})
        BigDecimal gross;

        Float weight;
        short stock;

        @Column(columnDefinition = "text[]")
        String[] tags;

        List<Integer> sizes;

        @JdbcTypeCode(SqlTypes.JSON)
        Map<String, Object> details;

        byte[] picture;

        @JdbcTypeCode(SqlTypes.INTERVAL_SECOND)
        Duration warranty;
    }

    @Embeddable
    record Line(int productId, int quantity) {}

    @Entity(name = "Purchase")
    @Table(name = "orders")
    static class Purchase {
        @Id
        @GeneratedValue(generator = "orders_seq")
        @SequenceGenerator(name = "orders_seq")
        Long id;

        @ManyToOne Customer customer;

        @JdbcTypeCode(SqlTypes.NAMED_ENUM)
        @Column(columnDefinition = "order_status")
        Status status;

        LocalDateTime placed;
        @Version int version;

        @ElementCollection(fetch = FetchType.EAGER)
        @CollectionTable(name = "order_line", joinColumns = @JoinColumn(name = "order_id"))
        @OrderColumn(name = "position")
        List<Line> lines = new ArrayList<>();
    }

    @Entity(name = "OrderSummary")
    @Immutable
    static class OrderSummary {
        @Id Long id;
        BigDecimal total;
    }

    @Entity(name = "Sales")
    @Immutable
    static class Sales {
        @Id Integer productId;
        Long sold;
    }

    @Entity(name = "Event")
    @Table(schema = "audit", name = "event")
    static class Event {
        @Id Long id;
        String what;
    }

    interface Customers extends JpaRepository<Customer, Long> {
        Optional<Customer> findByNameIgnoreCase(String name);
    }

    interface Products extends JpaRepository<Product, Integer> {
        Page<Product> findByPriceGreaterThan(BigDecimal price, Pageable page);

        @Lock(LockModeType.PESSIMISTIC_WRITE)
        Product findByCode(String code);

        @Query("SELECT title FROM Product WHERE array_contains(sizes, :size)")
        List<String> titlesInSize(@Param("size") int size);

        @Modifying
        @Query("UPDATE Product SET price = price * 2 WHERE stock = 0")
        int doubleThePriceOfWhatIsSoldOut();
    }

    interface Purchases extends JpaRepository<Purchase, Long> {
        long countByStatusAndCustomerName(Status status, String name);

        @Query("SELECT total FROM OrderSummary WHERE id = :id")
        BigDecimal total(@Param("id") long id);

        @Query("SELECT what FROM Event ORDER BY id")
        List<String> events();
    }
}
