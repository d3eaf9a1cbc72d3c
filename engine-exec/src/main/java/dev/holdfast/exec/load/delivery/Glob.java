package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.error.SqlState;
import java.io.File;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Expands a pattern as a shell does, with {@code **} for any number of folders. */
final class Glob {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final List<String> parts;
    private final List<PathMatcher> matchers = new ArrayList<>();
    private final Map<String, Entry> found = new TreeMap<>();
    private final Set<Object> visited = new HashSet<>();

    private Glob(List<String> parts) {
        this.parts = parts;
        parts.forEach(
                part -> matchers.add(FileSystems.getDefault().getPathMatcher("glob:" + part)));
    }

    static boolean isPattern(String text) {
        return WILDCARD.matcher(text).find();
    }

    /** The files and folders that match, by path. Fails if there is none. */
    static List<Entry> expand(String pattern) {
        List<String> parts = List.of(pattern.replace(File.separatorChar, '/').split("/"));
        int fixed = 0;
        while (!isPattern(parts.get(fixed))) {
            fixed++;
        }
        Path base = Path.of(fixed == 0 ? "" : String.join("/", parts.subList(0, fixed)) + "/");
        try {
            Glob glob = new Glob(parts.subList(fixed, parts.size()));
            glob.match(new DiskEntry(base), 0);
            if (glob.found.isEmpty()) {
                throw SqlState.UNDEFINED_FILE.error("no file matches \"" + pattern + "\"");
            }
            return List.copyOf(glob.found.values());
        } catch (PatternSyntaxException e) {
            throw SqlState.UNDEFINED_FILE.error(
                    "\"" + pattern + "\" is no file, and no valid pattern: " + e.getDescription());
        }
    }

    private void match(Entry entry, int part) {
        if (part == parts.size()) {
            found.put(entry.name(), entry);
            return;
        }
        if (!entry.isFolder() || !visited.add(List.of(entry.identity(), part))) {
            return;
        }
        boolean anyDepth = parts.get(part).equals("**");
        if (anyDepth) {
            match(entry, part + 1);
        }
        for (Entry child : entry.children()) {
            String name = child.fileName();
            boolean unfinished = child.isFolder() && name.equals("_temporary");
            if ((FileNames.isHidden(name) || unfinished) && isPattern(parts.get(part))) {
                continue;
            }
            if (anyDepth) {
                match(child, part);
            } else if (matchers.get(part).matches(Path.of(name))) {
                match(child, part + 1);
            }
        }
    }
}
