package dev.holdfast.exec.load.delivery;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files, folders and archives that a user has named for one load. */
public final class Delivery implements AutoCloseable {
    /** Something that the user named. {@code table} is null unless they named that too. */
    record Argument(@Nullable String table, Entry entry) {}

    private final TemporaryStorage storage;
    private final List<Argument> arguments = new ArrayList<>();
    private final Set<Object> others = new HashSet<>();
    private final List<ZipFolder> archives = new ArrayList<>();

    public Delivery(TemporaryStorage storage) {
        this.storage = storage;
    }

    /** Adds a path or a pattern, perhaps after {@code TABLE=}. */
    public void add(String argument) {
        split(argument, this::add);
    }

    /** Adds what was found in another file system. */
    public void add(@Nullable String table, Entry entry) {
        arguments.add(new Argument(table, entry));
    }

    /** Gives {@code action} the table that an argument names, or null, and its path. */
    public static void split(String argument, BiConsumer<@Nullable String, String> action) {
        int equals = argument.indexOf('=');
        boolean namesTable =
                equals > 0
                        && argument.lastIndexOf('/', equals) < 0
                        && argument.lastIndexOf(File.separatorChar, equals) < 0
                        && !new File(argument).exists();
        action.accept(
                namesTable ? argument.substring(0, equals) : null,
                namesTable ? argument.substring(equals + 1) : argument);
    }

    /** Adds a path or a pattern. Without a {@code table}, each file's path says whose it is. */
    public void add(@Nullable String table, String path) {
        File named = new File(path);
        if (named.isDirectory() && !path.equals(TemporaryStorage.STANDARD_INPUT)) {
            arguments.add(new Argument(table, new DiskEntry(named.toPath())));
        } else if (!named.exists() && Glob.isPattern(path)) {
            Glob.expand(path).forEach(entry -> arguments.add(new Argument(table, entry)));
        } else {
            arguments.add(
                    new Argument(
                            table, new DiskEntry(storage.rereadable(path), path, Path.of(path))));
        }
    }

    /** Names a file that is no data, such as the schema, and needs no notice if a folder has it. */
    public void exclude(Path file) {
        others.add(new DiskEntry(file).identity());
    }

    /** Whether its files take at least this many bytes, as they are stored. */
    public boolean isAtLeast(long bytes) {
        Deque<Entry> open = new ArrayDeque<>();
        arguments.forEach(argument -> open.add(argument.entry));
        Set<Object> folders = new HashSet<>();
        long sum = 0;
        while (sum < bytes && !open.isEmpty()) {
            Entry entry = open.remove();
            if (!entry.isFolder()) {
                sum += entry.size();
            } else if (folders.add(entry.identity())) {
                entry.children().stream()
                        .filter(child -> !FileNames.isHidden(child.fileName()))
                        .forEach(open::add);
            }
        }
        return sum >= bytes;
    }

    /** Gives each file to its table, and tells of files passed over and of tables left without. */
    public List<TableFiles> assign(TableNames tables, Consumer<Notice> notices) {
        return new FileAssignment(tables, this::openArchive, notices).assign(arguments, others);
    }

    /**
     * Makes up a table without columns for each group of files, and assigns the files to those.
     *
     * @param fields gives equal things for files that have the same fields
     */
    public List<TableFiles> discover(Function<TableFile, Object> fields, Consumer<Notice> notices) {
        return assign(
                new TableNames(new TableDiscovery(this::openArchive, fields).tables(arguments)),
                notices);
    }

    @Override
    public void close() throws IOException {
        for (ZipFolder archive : archives) {
            archive.close();
        }
    }

    private Entry openArchive(Entry file) {
        ZipFolder archive = new ZipFolder(file, storage);
        archives.add(archive);
        return archive.root();
    }

    /** Whether the user has named no files. */
    public boolean isEmpty() {
        return arguments.isEmpty();
    }
}
