package dev.holdfast.sql.copy;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.binary.BinaryCopyReader;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.CopyFrom;
import dev.holdfast.exec.load.CopyTo;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.bind.Binder;
import dev.holdfast.sql.bind.change.ChangeBinder;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Binds COPY. */
public record CopyBinder(BindContext binding) {

    /** For a caller that has no streams to offer. */
    public Command statement(CopySyntax copy) {
        Command command =
                statement(
                        copy,
                        CopyStreams.of(
                                InputStream.nullInputStream(), OutputStream.nullOutputStream()));
        if (copy.usesStream()) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            (copy.reads() ? "COPY FROM STDIN" : "COPY TO STDOUT")
                                    + " is supported only in scripts and through the listener")
                    .withHint("Name a file.");
        }
        return command;
    }

    public Command statement(CopySyntax copy, CopyStreams streams) {
        return copy.reads() ? from(copy, streams) : to(copy, streams);
    }

    private Command from(CopySyntax copy, CopyStreams streams) {
        TableDef table = binding.table(Objects.requireNonNull(copy.table()));
        List<ColumnDef> columns = copied(table, copy);
        CopyOptions options = new CopyOptions(copy);
        options.requireColumnsOf(table);
        CopyFrom.Tolerance tolerance = options.tolerance();
        String file = copy.file();
        ByteSource bytes =
                file == null
                        ? ByteSource.once(
                                streams.input(options.shape(columns.size())), "standard input")
                        : ByteSource.file(path(file), file);
        RowReader.Opener rows =
                options.isBinary()
                        ? context -> new BinaryCopyReader(bytes, columns, context)
                        : options.isTextual()
                                ? options.textForm(columns.stream().map(ColumnDef::name).toList())
                                        .reading(bytes, columns)
                                : byName(copy, options.format(), table, bytes);
        boolean rejects = tolerance.onError() == CopyFrom.OnError.REJECT;
        if (rejects && copy.where() != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "COPY FROM with both WHERE and ON_ERROR reject is not supported");
        }
        Command command =
                rejects
                        ? new RejectingCopy(
                                new RejectingLoad.Source(table, rows),
                                tolerance,
                                options.rejectTable(),
                                binding)
                        : new CopyFrom(
                                table,
                                rows,
                                condition(copy, table, columns),
                                tolerance,
                                binding::notice);
        return context -> {
            if (file != null) {
                context.transactionContext().session().requireFileAccess();
            }
            return command.run(context);
        };
    }

    private static List<ColumnDef> copied(TableDef table, CopySyntax copy) {
        List<ColumnDef> columns =
                copy.columns().isEmpty()
                        ? table.writableColumns()
                        : ChangeBinder.targets(table, copy.columns());
        for (ColumnDef column : columns) {
            if (column.isGenerated()) {
                throw SqlState.INVALID_COLUMN_REFERENCE
                        .error("column \"" + column.name() + "\" is a generated column")
                        .withDetail("Generated columns cannot be used in COPY.");
            }
        }
        return columns;
    }

    /** Opens a file whose format names its own fields. */
    private static RowReader.Opener byName(
            CopySyntax copy, FileFormat format, TableDef table, ByteSource bytes) {
        if (!copy.columns().isEmpty() || copy.where() != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(
                            "COPY FROM with a column list or WHERE is not supported for FORMAT "
                                    + format.name().toLowerCase(Locale.ROOT))
                    .withHint("Each field goes to the column of its name.");
        }
        return context -> format.open(new InputFile(bytes, table, FormOptions.NONE), context);
    }

    private @Nullable Expr condition(CopySyntax copy, TableDef table, List<ColumnDef> columns) {
        if (copy.where() == null) {
            return null;
        }
        Expr condition =
                new ExpressionBinder(binding, Scope.of("COPY FROM WHERE conditions", table, null))
                        .condition(copy.where());
        if (!condition.columns().stream().allMatch(id -> columns.contains(table.column(id)))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "COPY FROM with WHERE on a column that it does not read is not supported");
        }
        return condition;
    }

    private Command to(CopySyntax copy, CopyStreams streams) {
        CopyOptions options = new CopyOptions(copy);
        options.tolerance();
        if (copy.table() != null) {
            options.requireColumnsOf(binding.definition(copy.table()));
        }
        Statement query = copy.query() != null ? copy.query() : selectAll(copy);
        if (!(query instanceof QuerySyntax
                || query instanceof ChangeSyntax
                || query instanceof WithChangeSyntax)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("COPY query must not be a utility command");
        }
        return new CopyTo(
                Binder.bind(query, binding),
                options::writer,
                copy.file() == null ? null : path(copy.file()),
                columns -> streams.output(options.shape(columns)));
    }

    private Statement selectAll(CopySyntax copy) {
        Name name = Objects.requireNonNull(copy.table());
        List<QuerySyntax.Item> items = new ArrayList<>();
        for (ColumnDef column : copied(binding.definition(name), copy)) {
            items.add(QuerySyntax.Item.column(List.of(), column.name()));
        }
        return QuerySyntax.Select.of(items, new QuerySyntax.TableSource(name, null));
    }

    private static Path path(String file) {
        try {
            return Path.of(file);
        } catch (InvalidPathException e) {
            throw SqlState.INVALID_NAME.error("\"" + file + "\" is not a path: " + e.getReason());
        }
    }
}
