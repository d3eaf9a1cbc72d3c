package dev.holdfast.sql.load;

import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where the rows of a check are read and judged. The defaults do it in this process. */
public interface CheckEngine {
    CheckEngine LOCAL = new CheckEngine() {};

    /** A schema that the user has named, as a file or a folder of this machine. */
    default String fetchSchema(String source, TemporaryFiles temporary) throws IOException {
        return source;
    }

    /** Takes one of the arguments that name data. */
    default void add(String argument, LoadRun run) {
        run.delivery().add(argument);
    }

    default List<TableFiles> assign(
            Delivery delivery, TableNames tables, Consumer<Notice> notices) {
        return delivery.assign(tables, notices);
    }

    /** Whether the database that has the schema must be one that can be backed up. */
    default boolean copiesDatabase() {
        return false;
    }

    /** Gives the run's summary and report all that it finds. The session has the schema. */
    default void judge(
            SqlSession session,
            List<TableFiles> tables,
            LoadRun run,
            @Nullable RejectsOutput rejects)
            throws IOException {
        new FileLoad(tables, run, rejects).run(session, false);
    }
}
