package dev.holdfast.clients;

import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;

/** A shop's schema that has every common kind of object, and a few rows. */
final class Shop {
    static final String MIGRATIONS = "classpath:shop/migrations";

    private Shop() {}

    static FluentConfiguration flyway(String url) {
        return Flyway.configure()
                .dataSource(url, null, null)
                .locations(MIGRATIONS)
                .schemas("public", "audit");
    }

    static void create(String url) {
        flyway(url).load().migrate();
    }

    /** Replaces the two expressions that PostgreSQL writes out in other words than Holdfast. */
    static String respelled(String text) {
        return text.replace("(price)::numeric * 1.25", "price * 1.25")
                .replace(
                        "(channel)::text = ANY ((ARRAY['web'::character varying, 'shop'::character varying])::text[])",
                        "channel IN ('web'::character varying, 'shop'::character varying)");
    }
}
