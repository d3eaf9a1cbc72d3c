package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.exec.ddl.AnnotationEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;

/** Copies to a new table what a LIKE clause asks for. */
public final class LikeClause {
    private final BindContext binding;
    private final DdlContext context;
    private final Set<SchemaSyntax.LikeOption> including;
    private final TableDef source;
    private final RuleCopier copier;

    public LikeClause(BindContext binding, DdlContext context, SchemaSyntax.Like like) {
        this.binding = binding;
        this.context = context;
        this.including = like.including();
        this.source = source(like.source(), binding);
        this.copier = new RuleCopier(context, source);
    }

    /** A view or a composite type gives only its columns. */
    private static TableDef source(Name name, BindContext binding) {
        if (binding.find(name) == null
                && binding.find(Definition.NameSpace.TYPE, name)
                        instanceof CompositeDef composite) {
            TableDef table = TableDef.empty(composite.oid(), composite.qualifiedName());
            for (Composite.Field field : composite.type().fields()) {
                table =
                        table.plus(
                                new ColumnDef(
                                        table.width(),
                                        field.name(),
                                        field.type(),
                                        null,
                                        ColumnDef.Identity.NONE));
            }
            return table;
        }
        Definition found = binding.require(name, Definition.class, "table");
        if (found instanceof SequenceDef) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "relation \"" + found.name() + "\" is invalid in LIKE clause");
        }
        return found instanceof TableDef table
                ? table.declared()
                : TableDef.empty(found.oid(), found.qualifiedName())
                        .withColumns(SystemColumns.of(found));
    }

    public TableDef addColumns(TableDef original) {
        TableDef table = original;
        for (ColumnDef column : source.columns()) {
            ColumnBuilder.requireRoomFor(table, column.name());
            boolean identity = column.identity() != ColumnDef.Identity.NONE;
            boolean keepsDefault =
                    !identity && including.contains(SchemaSyntax.LikeOption.DEFAULTS);
            table =
                    copier.column(
                            table,
                            column.withDefault(
                                    keepsDefault ? column.defaultValue() : null,
                                    ColumnDef.Identity.NONE));
            if (identity && including.contains(SchemaSyntax.LikeOption.IDENTITY)) {
                ColumnDef copy = table.column(column.name());
                table =
                        table.with(
                                copy.withDefault(
                                        new ColumnBuilder(binding, context)
                                                .nextValue(table, copy, sequenceOptions(column)),
                                        column.identity()));
            }
        }
        return including.contains(SchemaSyntax.LikeOption.GENERATED)
                ? copier.generations(table, source.columns())
                : table;
    }

    /** These come before the new table's own constraints, which may repeat them. */
    public TableDef addNotNulls(TableDef table) {
        return addConstraints(table, Rule.NotNull.class);
    }

    public TableDef addOtherRules(TableDef original) {
        TableDef table =
                including.contains(SchemaSyntax.LikeOption.CONSTRAINTS)
                        ? addConstraints(original, Rule.Check.class)
                        : original;
        for (IndexDef index :
                including.contains(SchemaSyntax.LikeOption.INDEXES)
                        ? source.indexes()
                        : List.<IndexDef>of()) {
            Part part = Part.index(source.oid(), index.oid());
            if (context.catalog().assertions().stream()
                    .noneMatch(assertion -> assertion.indexes().contains(part))) {
                table = copier.index(table, index);
            }
        }
        return table;
    }

    /** Copies the comments of the columns, to a table that is in the catalog by now. */
    public void copyComments(TableDef table) {
        for (ColumnDef column : source.columns()) {
            AnnotationDef comment =
                    including.contains(SchemaSyntax.LikeOption.COMMENTS)
                            ? AnnotationDef.find(
                                    context.catalog(),
                                    AnnotationDef.Kind.COMMENT,
                                    Part.column(source.oid(), column.id()),
                                    "")
                            : null;
            if (comment != null) {
                new AnnotationEditor(context)
                        .set(
                                AnnotationDef.Kind.COMMENT,
                                Part.column(table.oid(), table.column(column.name()).id()),
                                "",
                                comment.text());
            }
        }
    }

    private TableDef addConstraints(TableDef original, Class<? extends Rule> kind) {
        TableDef table = original;
        for (ConstraintDef constraint : source.constraints()) {
            if (kind.isInstance(constraint.rule())) {
                table = copier.constraint(table, constraint.withValidated(constraint.enforced()));
            }
        }
        return table;
    }

    private SchemaSyntax.SequenceOptions sequenceOptions(ColumnDef identity) {
        SequenceDef.Range range =
                ((SequenceDef)
                                context.catalog()
                                        .get(Objects.requireNonNull(identity.sequenceOid())))
                        .range();
        return new SchemaSyntax.SequenceOptions(
                null,
                Map.of(
                        SchemaSyntax.SequenceNumber.START, OptionalLong.of(range.start()),
                        SchemaSyntax.SequenceNumber.INCREMENT, OptionalLong.of(range.increment()),
                        SchemaSyntax.SequenceNumber.MINVALUE, OptionalLong.of(range.min()),
                        SchemaSyntax.SequenceNumber.MAXVALUE, OptionalLong.of(range.max())),
                range.cycle(),
                null,
                null);
    }
}
