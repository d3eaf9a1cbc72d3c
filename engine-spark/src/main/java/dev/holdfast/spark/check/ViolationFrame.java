package dev.holdfast.spark.check;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.spark.input.Places;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.TablePlan;
import dev.holdfast.spark.verdict.Rejection;
import dev.holdfast.sql.report.Finding;
import dev.holdfast.sql.report.RuleId;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The violations of a check as a DataFrame, with the fields of {@link dev.holdfast.CheckViolation}.
 */
final class ViolationFrame {
    private static final StructType SCHEMA =
            new StructType()
                    .add("table", DataTypes.StringType, false)
                    .add("file", DataTypes.StringType)
                    .add("line", DataTypes.LongType)
                    .add("rule", DataTypes.StringType, false)
                    .add("sqlstate", DataTypes.StringType, false)
                    .add("columns", DataTypes.createArrayType(DataTypes.StringType, false), false)
                    .add("values", DataTypes.createArrayType(DataTypes.StringType), false)
                    .add("message", DataTypes.StringType, false)
                    .add("knock_on", DataTypes.BooleanType, false);

    private ViolationFrame() {}

    static Dataset<Row> of(
            SparkSession spark,
            CheckPlan plan,
            Places places,
            JavaRDD<byte[][]> rejections,
            List<JavaRDD<byte[][]>> assertions) {
        JavaRDD<Row> rows = rejections.flatMap(chunk -> ofRejections(chunk, plan, places));
        for (JavaRDD<byte[][]> findings : assertions) {
            rows = rows.union(findings.flatMap(chunk -> ofAssertion(chunk, places)));
        }
        return spark.createDataFrame(rows, SCHEMA);
    }

    private static Iterator<Row> ofRejections(byte[][] chunk, CheckPlan plan, Places places) {
        TablePlan table = plan.table(Rejection.tableOf(chunk[0]));
        List<Row> rows = new ArrayList<>();
        for (Rejection rejection : Rejection.readAll(chunk[1], table.name())) {
            for (int i = 0; i < rejection.errors().size(); i++) {
                SqlException error = rejection.errors().get(i);
                Finding finding =
                        new Finding(
                                RuleId.of(table.label(), BrokenRule.of(error)),
                                table.label(),
                                null,
                                error,
                                null);
                rows.add(
                        row(
                                finding,
                                places.locate(table.oid(), rejection.line()),
                                rejection.isKnockOn(i)));
            }
        }
        return rows.iterator();
    }

    private static Iterator<Row> ofAssertion(byte[][] chunk, Places places) {
        return AssertionFinding.readAll(chunk[1]).stream()
                .map(
                        found ->
                                row(
                                        new Finding(
                                                found.rule(),
                                                found.label(),
                                                null,
                                                found.error(),
                                                null),
                                        found.line() == 0
                                                ? null
                                                : places.locate(found.table(), found.line()),
                                        false))
                .iterator();
    }

    private static Row row(Finding finding, Places.@Nullable Place place, boolean knockOn) {
        return RowFactory.create(
                finding.table(),
                place == null ? null : place.file(),
                place == null ? null : place.line(),
                finding.rule().name(),
                finding.error().code(),
                finding.offence().columns().toArray(String[]::new),
                finding.offence().values().toArray(String[]::new),
                finding.message(),
                knockOn);
    }
}
