package dev.holdfast.clients;

import static dev.holdfast.clients.Servers.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.jooq.impl.DSL.alterSequence;
import static org.jooq.impl.DSL.alterTable;
import static org.jooq.impl.DSL.alterTableIfExists;
import static org.jooq.impl.DSL.any;
import static org.jooq.impl.DSL.array;
import static org.jooq.impl.DSL.arrayAgg;
import static org.jooq.impl.DSL.bitXor;
import static org.jooq.impl.DSL.boolOr;
import static org.jooq.impl.DSL.commentOnTable;
import static org.jooq.impl.DSL.concat;
import static org.jooq.impl.DSL.constraint;
import static org.jooq.impl.DSL.count;
import static org.jooq.impl.DSL.countDistinct;
import static org.jooq.impl.DSL.createOrReplaceView;
import static org.jooq.impl.DSL.createTableIfNotExists;
import static org.jooq.impl.DSL.createUniqueIndexIfNotExists;
import static org.jooq.impl.DSL.currentCatalog;
import static org.jooq.impl.DSL.currentSchema;
import static org.jooq.impl.DSL.decode;
import static org.jooq.impl.DSL.deleteFrom;
import static org.jooq.impl.DSL.dropTable;
import static org.jooq.impl.DSL.epoch;
import static org.jooq.impl.DSL.excluded;
import static org.jooq.impl.DSL.field;
import static org.jooq.impl.DSL.generateSeries;
import static org.jooq.impl.DSL.greatest;
import static org.jooq.impl.DSL.insertInto;
import static org.jooq.impl.DSL.isoDayOfWeek;
import static org.jooq.impl.DSL.jsonArrayAgg;
import static org.jooq.impl.DSL.jsonObject;
import static org.jooq.impl.DSL.jsonbArray;
import static org.jooq.impl.DSL.jsonbGetAttributeAsText;
import static org.jooq.impl.DSL.jsonbKeys;
import static org.jooq.impl.DSL.jsonbObjectAgg;
import static org.jooq.impl.DSL.key;
import static org.jooq.impl.DSL.lag;
import static org.jooq.impl.DSL.listAgg;
import static org.jooq.impl.DSL.localDateAdd;
import static org.jooq.impl.DSL.localDateDiff;
import static org.jooq.impl.DSL.localDateTimeAdd;
import static org.jooq.impl.DSL.localDateTimeDiff;
import static org.jooq.impl.DSL.lpad;
import static org.jooq.impl.DSL.md5;
import static org.jooq.impl.DSL.median;
import static org.jooq.impl.DSL.mergeInto;
import static org.jooq.impl.DSL.multiset;
import static org.jooq.impl.DSL.multisetAgg;
import static org.jooq.impl.DSL.name;
import static org.jooq.impl.DSL.nvl2;
import static org.jooq.impl.DSL.orderBy;
import static org.jooq.impl.DSL.position;
import static org.jooq.impl.DSL.primaryKey;
import static org.jooq.impl.DSL.product;
import static org.jooq.impl.DSL.quarter;
import static org.jooq.impl.DSL.rank;
import static org.jooq.impl.DSL.regexpReplaceAll;
import static org.jooq.impl.DSL.rollup;
import static org.jooq.impl.DSL.round;
import static org.jooq.impl.DSL.row;
import static org.jooq.impl.DSL.select;
import static org.jooq.impl.DSL.selectFrom;
import static org.jooq.impl.DSL.selectOne;
import static org.jooq.impl.DSL.sequence;
import static org.jooq.impl.DSL.splitPart;
import static org.jooq.impl.DSL.substring;
import static org.jooq.impl.DSL.sum;
import static org.jooq.impl.DSL.table;
import static org.jooq.impl.DSL.toChar;
import static org.jooq.impl.DSL.trunc;
import static org.jooq.impl.DSL.truncate;
import static org.jooq.impl.DSL.unnest;
import static org.jooq.impl.DSL.update;
import static org.jooq.impl.DSL.upper;
import static org.jooq.impl.DSL.using;
import static org.jooq.impl.DSL.val;
import static org.jooq.impl.DSL.values;
import static org.jooq.impl.DSL.widthBucket;
import static org.jooq.impl.DSL.withRecursive;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jooq.CloseableDSLContext;
import org.jooq.Cursor;
import org.jooq.DSLContext;
import org.jooq.DatePart;
import org.jooq.Field;
import org.jooq.JSON;
import org.jooq.JSONB;
import org.jooq.JSONFormat;
import org.jooq.Query;
import org.jooq.Record;
import org.jooq.Result;
import org.jooq.ResultQuery;
import org.jooq.Table;
import org.jooq.exception.IntegrityConstraintViolationException;
import org.jooq.impl.SQLDataType;
import org.jooq.types.DayToSecond;
import org.jooq.types.YearToSecond;
import org.junit.jupiter.api.Test;

/** jOOQ writes the SQL here, with its own casts and its emulations of what PostgreSQL lacks. */
class JooqQueryTest {
    private static final Table<Record> PRODUCT = table(name("product"));
    private static final Field<Integer> ID = field(name("product", "id"), Integer.class);
    private static final Field<String> CODE = field(name("product", "code"), String.class);
    private static final Field<String> TITLE = field(name("product", "title"), String.class);
    private static final Field<BigDecimal> PRICE =
            field(name("product", "price"), BigDecimal.class);
    private static final Field<Short> STOCK = field(name("product", "stock"), Short.class);
    private static final Field<String[]> TAGS = field(name("product", "tags"), String[].class);
    private static final Field<JSONB> DETAILS = field(name("product", "details"), JSONB.class);
    private static final Table<Record> LINE = table(name("order_line"));
    private static final Field<Long> ORDER = field(name("order_line", "order_id"), Long.class);
    private static final Field<Integer> ITEM =
            field(name("order_line", "product_id"), Integer.class);
    private static final Field<Integer> QUANTITY =
            field(name("order_line", "quantity"), Integer.class);

    @Test
    void queriesGivePostgresAnswers() throws Exception {
        assertAgree(
                select(TITLE, sum(QUANTITY.times(PRICE)))
                        .from(PRODUCT)
                        .join(LINE)
                        .on(ITEM.eq(ID))
                        .groupBy(rollup(TITLE))
                        .orderBy(TITLE.nullsFirst()),
                select(
                                TITLE,
                                multiset(
                                        select(ORDER, QUANTITY, PRICE)
                                                .from(LINE)
                                                .where(ITEM.eq(ID))
                                                .orderBy(ORDER)))
                        .from(PRODUCT)
                        .orderBy(ID),
                select(ORDER, multisetAgg(ITEM, QUANTITY).orderBy(ITEM))
                        .from(LINE)
                        .groupBy(ORDER)
                        .orderBy(ORDER),
                select(
                                row(ID, row(TITLE, PRICE)),
                                array(
                                        select(QUANTITY)
                                                .from(LINE)
                                                .where(ITEM.eq(ID))
                                                .orderBy(ORDER)))
                        .from(PRODUCT)
                        .orderBy(ID),
                select(TITLE, rank().over(orderBy(PRICE.desc())), lag(PRICE, 1).over(orderBy(ID)))
                        .from(PRODUCT)
                        .orderBy(ID),
                select(ID, TITLE)
                        .from(PRODUCT)
                        .orderBy(PRICE, ID)
                        .seek(new BigDecimal("2.50"), 1)
                        .limit(1),
                select(ID).from(PRODUCT).orderBy(ID).limit(2).withTies().offset(1),
                select(ORDER).distinctOn(ITEM).from(LINE).orderBy(ITEM, QUANTITY.desc()),
                select(TITLE)
                        .from(PRODUCT)
                        .where(ID.eq(any(1, 3)))
                        .and(TITLE.containsIgnoreCase("e%").not())
                        .orderBy(ID)
                        .forUpdate()
                        .skipLocked(),
                select(TITLE)
                        .from(PRODUCT)
                        .where(val("small").eq(any(TAGS)))
                        .or(row(ID, TITLE).in(List.of(row(3, "Mug"))))
                        .orderBy(ID),
                select(TITLE, field(name("top", "quantity")))
                        .from(PRODUCT)
                        .outerApply(
                                select(QUANTITY)
                                        .from(LINE)
                                        .where(ITEM.eq(ID))
                                        .orderBy(QUANTITY)
                                        .limit(1)
                                        .asTable("top"))
                        .orderBy(ID),
                withRecursive("n", "i")
                        .as(
                                select(val(1))
                                        .unionAll(
                                                select(field(name("i"), Integer.class).plus(1))
                                                        .from(name("n"))
                                                        .where(field(name("i")).lt(4))))
                        .selectFrom(name("n")),
                select(
                                listAgg(TITLE, ", ").withinGroupOrderBy(TITLE),
                                median(STOCK),
                                count().filterWhere(STOCK.gt((short) 0)),
                                countDistinct(TITLE, STOCK),
                                boolOr(STOCK.eq((short) 0)),
                                arrayAgg(ID).orderBy(ID),
                                round(product(ID)))
                        .from(PRODUCT),
                select(
                                jsonObject(key("title").value(TITLE), key("tags").value(TAGS)),
                                jsonbArray(ID, PRICE),
                                jsonbGetAttributeAsText(DETAILS, "ml"),
                                jsonbKeys(DETAILS))
                        .from(PRODUCT)
                        .orderBy(ID),
                select(jsonArrayAgg(TITLE).orderBy(ID), jsonbObjectAgg(CODE, PRICE)).from(PRODUCT),
                selectFrom(values(row(1, "a"), row(2, "b")).as("v", "n", "s")),
                selectFrom(unnest(new Integer[] {7, 8}).withOrdinality()),
                selectFrom(generateSeries(1, 7, 3)),
                select(ID)
                        .from(PRODUCT)
                        .except(select(ITEM).from(LINE).where(QUANTITY.gt(1)))
                        .orderBy(1));
    }

    @Test
    void valuesAndFunctionsGivePostgresAnswers() throws Exception {
        Field<LocalDateTime> noon = val(LocalDateTime.of(2024, 2, 29, 12, 0, 1, 500_000));
        Field<LocalDate> day = val(LocalDate.of(2024, 1, 31));
        assertAgree(
                select(
                        noon,
                        day,
                        val(LocalTime.NOON),
                        val(OffsetDateTime.parse("2024-06-01T10:00+02:00")),
                        val(new UUID(1, 2)),
                        val(new byte[] {0, -1}),
                        val(true),
                        val(1.5f),
                        val(1e300),
                        val(Long.MIN_VALUE),
                        val((String) null),
                        val(JSON.json("[1,  2]")),
                        val(JSONB.jsonb("{\"b\":1,\"a\":2}")),
                        val(YearToSecond.valueOf(Duration.ofHours(30))),
                        val(new String[] {"a,b", null, "\""})),
                select(
                        localDateAdd(day, 1, DatePart.MONTH),
                        localDateTimeAdd(noon, new DayToSecond(1, 2)),
                        localDateDiff(day, LocalDate.of(2023, 1, 1)),
                        localDateTimeDiff(noon, LocalDateTime.of(2024, 1, 1, 0, 0)),
                        trunc(noon, DatePart.MONTH),
                        isoDayOfWeek(day),
                        quarter(noon),
                        epoch(noon),
                        toChar(noon, "YYYY-MM-DD HH24")),
                select(
                                lpad(TITLE, 5, '*'),
                                position(TITLE, "n"),
                                substring(CODE, 2, 2),
                                splitPart(CODE, "-", 2),
                                regexpReplaceAll(CODE, "[A-Z]", "x"),
                                md5(TITLE),
                                concat(TITLE, val(1)),
                                field(TITLE.likeRegex("^P")),
                                nvl2(DETAILS, 1, 0),
                                decode(ID, 1, "one", "more"),
                                greatest(ID, 2),
                                bitXor(ID, 3),
                                round(PRICE.div(3), 2),
                                trunc(PRICE, 0),
                                ID.cast(SQLDataType.VARCHAR(5)),
                                widthBucket(PRICE, BigDecimal.ZERO, BigDecimal.TEN, 5))
                        .from(PRODUCT)
                        .orderBy(ID),
                select(currentSchema(), currentCatalog(), sequence(name("invoice_no")).nextval()));
    }

    @Test
    void changesHavePostgresEffects() throws Exception {
        assertAgree(
                insertInto(PRODUCT, CODE, TITLE, TAGS, DETAILS)
                        .values("CAP-4", "Cap", new String[] {"wear"}, JSONB.jsonb("{}"))
                        .returningResult(ID, PRICE),
                insertInto(PRODUCT, CODE, TITLE)
                        .values("PEN-1", "Biro")
                        .onConflict(CODE)
                        .doUpdate()
                        .set(TITLE, excluded(TITLE)),
                insertInto(PRODUCT, CODE, TITLE).values("INK-2", "Lost").onDuplicateKeyIgnore(),
                update(PRODUCT)
                        .set(STOCK, STOCK.minus(QUANTITY))
                        .from(LINE)
                        .where(ITEM.eq(ID))
                        .and(ID.eq(2))
                        .returningResult(STOCK),
                update(PRODUCT)
                        .set(row(TITLE, PRICE), select(upper(TITLE), PRICE.plus(1)))
                        .where(ID.eq(3)),
                mergeInto(PRODUCT)
                        .using(selectOne())
                        .on(CODE.eq("HAT-5"))
                        .whenMatchedThenUpdate()
                        .set(STOCK, (short) 1)
                        .whenNotMatchedThenInsert(CODE, TITLE)
                        .values("HAT-5", "Hat"),
                deleteFrom(LINE).where(QUANTITY.gt(1)).orderBy(QUANTITY).limit(1),
                select(CODE, TITLE, PRICE, STOCK, TAGS).from(PRODUCT).orderBy(CODE),
                selectFrom(LINE).orderBy(ORDER, ITEM));
    }

    @Test
    void schemaChangesHavePostgresEffects() throws Exception {
        assertAgree(
                createTableIfNotExists("note")
                        .column("id", SQLDataType.BIGINT.identity(true))
                        .column("body", SQLDataType.VARCHAR(9).notNull().defaultValue("none"))
                        .column("product", SQLDataType.INTEGER)
                        .constraints(
                                primaryKey("id"),
                                constraint("about").foreignKey("product").references("product")),
                alterTable("note").addIfNotExists("seen", SQLDataType.INSTANT),
                alterTable("note").alter("body").set(SQLDataType.CLOB.notNull()),
                alterTableIfExists("missing").renameColumn("a").to("b"),
                alterTable("note").dropConstraintIfExists("about"),
                createUniqueIndexIfNotExists("one_note").on("note", "product"),
                commentOnTable("note").is("Remarks"),
                createOrReplaceView("notes", "text")
                        .as(select(field(name("body"))).from(name("note"))),
                insertInto(table(name("note"))).defaultValues(),
                selectFrom(name("notes")),
                alterSequence("invoice_no").restartWith(2000),
                truncate("note").restartIdentity().cascade(),
                dropTable("note").cascade());
    }

    @Test
    void transactionsBatchesAndCursorsWork() throws Exception {
        Servers.onBoth(
                url -> {
                    Shop.create(url);
                    try (CloseableDSLContext sql = using(url)) {
                        sql.transaction(outer -> addProductsAndOneDuplicate(outer.dsl()));
                        assertThat(sql.fetchCount(PRODUCT)).isEqualTo(103);
                        sql.transaction(
                                reading -> {
                                    try (Cursor<Record> rows =
                                            reading.dsl()
                                                    .selectFrom(PRODUCT)
                                                    .fetchSize(10)
                                                    .fetchLazy()) {
                                        assertThat(rows.stream().count()).isEqualTo(103);
                                    }
                                });
                    }
                });
    }

    private static void addProductsAndOneDuplicate(DSLContext sql) {
        var batch = sql.batch(insertInto(PRODUCT, CODE, TITLE).values((String) null, null));
        for (int i = 0; i < 100; i++) {
            batch = batch.bind("BOX-" + i, "Box");
        }
        assertThat(batch.execute()).hasSize(100).containsOnly(1);
        Query duplicate = insertInto(PRODUCT, CODE, TITLE).values("BOX-7", "Again");
        assertThatThrownBy(() -> sql.transaction(nested -> nested.dsl().execute(duplicate)))
                .isInstanceOf(IntegrityConstraintViolationException.class)
                .hasMessageContaining("product_code_key");
    }

    /** Compares each query's rows, with their Java types, or its count of changed rows. */
    private static void assertAgree(Query... queries) throws Exception {
        assertSame(
                url -> {
                    Shop.create(url);
                    List<String> answers = new ArrayList<>();
                    try (CloseableDSLContext sql = using(url)) {
                        for (Query query : queries) {
                            answers.add(
                                    sql.render(query)
                                            + " gives "
                                            + (query instanceof ResultQuery<?> rows
                                                    ? describe(sql.fetch(rows))
                                                    : sql.execute(query)));
                        }
                    }
                    return answers;
                });
    }

    private static String describe(Result<?> rows) {
        return List.of(rows.types()) + rows.formatJSON(new JSONFormat().header(false));
    }
}
