package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.sql.datapackage.DataPackage;
import dev.holdfast.sql.report.Notices;
import dev.holdfast.sql.session.SqlSession;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The schema of a check: SQL files, folders of migrations, and at most one data package. */
final class CheckSchema {
    private static final List<String> DESCRIPTORS =
            List.of("datapackage.json", "datapackage.yaml", "datapackage.yml");

    private final LoadRun run;
    private final CheckEngine engine;
    private final List<Path> scripts = new ArrayList<>();
    private @Nullable DataPackage dataPackage;

    /** Also gives the run's delivery its {@code arguments}. */
    CheckSchema(List<String> sources, List<String> arguments, CheckEngine engine, LoadRun run)
            throws IOException {
        this.run = run;
        this.engine = engine;
        for (String given : sources) {
            String source = engine.fetchSchema(given, run.temporary());
            File named = new File(source);
            File descriptor =
                    named.isDirectory() ? descriptorIn(named) : isDescriptor(source) ? named : null;
            if (descriptor == null) {
                scripts.addAll(
                        named.isDirectory()
                                ? Migrations.inOrder(named.toPath(), run.notices()::add)
                                : List.of(run.temporary().rereadable(source)));
            } else if (dataPackage == null) {
                dataPackage = new DataPackage(descriptor.toPath(), run.notices()::add);
                run.delivery().exclude(descriptor.toPath());
            } else {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "a check takes at most one data package");
            }
        }
        scripts.forEach(run.delivery()::exclude);
        for (String argument : arguments) {
            if (dataPackage == null || !dataPackage.isFolder(argument)) {
                engine.add(argument, run);
            }
        }
        if (arguments.isEmpty() && dataPackage == null) {
            throw SqlState.UNDEFINED_FILE
                    .error("no data files were given")
                    .withHint("Name them after the schema. Only a data package names its own.");
        }
    }

    private static boolean isDescriptor(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return lower.endsWith(".json") || lower.endsWith(".yaml") || lower.endsWith(".yml");
    }

    private static @Nullable File descriptorIn(File folder) {
        return DESCRIPTORS.stream()
                .map(name -> new File(folder, name))
                .filter(File::isFile)
                .findFirst()
                .orElse(null);
    }

    /**
     * Whether the scripts and the files may take this many bytes. A package's files are found
     * later.
     */
    boolean mayTake(long bytes) {
        long left = bytes;
        for (Path script : scripts) {
            left -= script.toFile().length();
        }
        return dataPackage != null || run.delivery().isAtLeast(left);
    }

    /**
     * Creates the tables, and gives each its files. A package's tables come first, so that scripts
     * can add rules to them.
     */
    List<TableFiles> create(SqlSession session) throws IOException {
        Notices notices = run.notices();
        DataPackage described = dataPackage;
        if (described == null) {
            SchemaScript.run(scripts, session, notices);
            return engine.assign(run.delivery(), new TableNames(session.catalog()), notices::add);
        }
        described.createTables(session);
        SchemaScript.run(scripts, session, notices);
        List<TableFiles> given =
                run.delivery().isEmpty()
                        ? List.of()
                        : run.delivery()
                                .assign(
                                        new TableNames(session.catalog()),
                                        notice -> {
                                            if (notice.kind() != Notice.Kind.MISSING_FILE
                                                    || !described.describes(notice.table())) {
                                                notices.add(notice);
                                            }
                                        });
        try {
            return described.complete(given, session, run.temporary());
        } finally {
            // They may say why it has failed.
            notices.tell();
        }
    }
}
