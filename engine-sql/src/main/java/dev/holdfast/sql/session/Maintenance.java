package dev.holdfast.sql.session;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.maintenance.PackTable;
import dev.holdfast.exec.ddl.maintenance.VerifyAssertion;
import dev.holdfast.exec.ddl.maintenance.VerifyTable;
import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Runs the work that is about a whole database, as steps of one session, so that a cancel or a
 * close stops it.
 */
final class Maintenance {
    private final SqlSession session;
    private final Store store;

    Maintenance(SqlSession session) {
        this.session = session;
        this.store = session.database().engine().store();
    }

    Result run(MaintenanceSyntax statement) {
        if (statement instanceof MaintenanceSyntax.Vacuum vacuum) {
            vacuum(vacuum.tables());
            return Result.of("VACUUM");
        } else if (statement instanceof MaintenanceSyntax.CreateDatabase create) {
            databaseCommands("CREATE DATABASE").create(create.name(), create.template());
            return Result.of("CREATE DATABASE");
        } else if (statement instanceof MaintenanceSyntax.DropDatabase drop) {
            dropDatabase(drop);
            return Result.of("DROP DATABASE");
        }
        return session.execute(
                binding ->
                        context -> {
                            store.checkpoint();
                            return Result.of("CHECKPOINT");
                        });
    }

    void backup(Supplier<Directory> target) {
        withoutSnapshot(interrupts -> store.backup(target, interrupts));
    }

    Verification verify() {
        List<SqlException> problems = new ArrayList<>();
        withoutSnapshot(interrupts -> store.verifyFile(interrupts, problems::add));
        List<TableDef> tables =
                session.catalog().all(TableDef.class).stream()
                        .filter(table -> !table.isSystem())
                        .toList();
        long rows = 0;
        for (TableDef table : tables) {
            rows +=
                    session.execute(binding -> VerifyTable.command(table.oid(), problems::add))
                            .count();
        }
        for (AssertionDef assertion : session.catalog().assertions()) {
            session.execute(binding -> new VerifyAssertion(assertion.oid(), problems::add));
        }
        return new Verification(tables.size(), rows, problems);
    }

    private DatabaseCommands databaseCommands(String statement) {
        DatabaseCommands commands = session.databaseCommands();
        if (commands == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error(statement + " is not supported")
                    .withHint("It works through the listener of a database in memory.");
        }
        requireNoTransaction(statement);
        return commands;
    }

    private void dropDatabase(MaintenanceSyntax.DropDatabase drop) {
        if (!databaseCommands("DROP DATABASE").drop(drop.name(), drop.force())) {
            String message = "database \"" + drop.name() + "\" does not exist";
            if (!drop.ifExists()) {
                throw SqlState.INVALID_CATALOG_NAME.error(message);
            }
            session.notice(message + ", skipping");
        }
    }

    private void requireNoTransaction(String statement) {
        if (session.isInTransaction()) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                    statement + " cannot run inside a transaction block");
        }
    }

    private void vacuum(List<Name> names) {
        requireNoTransaction("VACUUM");
        List<TableDef> tables = new ArrayList<>();
        session.execute(
                binding ->
                        context -> {
                            tables.addAll(
                                    names.isEmpty()
                                            ? context.catalog().all(TableDef.class)
                                            : tablesAmong(names, binding));
                            return Result.of("VACUUM");
                        });
        for (TableDef table : tables) {
            if (!table.isSystem()) {
                session.execute(binding -> new PackTable(table.oid(), binding::notice));
            }
        }
        withoutSnapshot(store::shrink);
    }

    private static List<TableDef> tablesAmong(List<Name> names, BindContext binding) {
        List<TableDef> tables = new ArrayList<>();
        for (Name name : names) {
            Definition found = binding.find(name);
            if (found == null || found instanceof TableDef) {
                tables.add(new PartitionTree(binding.catalog()).rootOf(binding.definition(name)));
            } else {
                binding.notice("skipping \"" + found.name() + "\", which is not a table");
            }
        }
        return tables;
    }

    /** A snapshot would keep every row that others delete meanwhile. */
    private void withoutSnapshot(Consumer<Interrupts> action) {
        session.guarded(
                () -> {
                    action.accept(session.interrupts());
                    return true;
                });
    }
}
