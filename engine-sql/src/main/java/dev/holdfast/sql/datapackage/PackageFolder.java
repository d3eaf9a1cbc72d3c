package dev.holdfast.sql.datapackage;

import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The folder of a descriptor, which is all that the descriptor may name. */
record PackageFolder(Path descriptor) {
    private static final Pattern URL = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]+:");

    Path resolve(String path) {
        if (URL.matcher(path).lookingAt()) {
            throw new Untranslatable("\"" + path + "\" is a URL, which is never fetched");
        }
        try {
            Path relative = Path.of(path).normalize();
            Path file = descriptor.resolveSibling(relative);
            // The real path shows a link that leads out.
            if (relative.getRoot() != null
                    || relative.startsWith("..")
                    || !file.toRealPath().startsWith(root())) {
                throw new Untranslatable(
                        "\"" + path + "\" leaves the package's folder, and is never read");
            }
            if (!Files.isRegularFile(file)) {
                throw new Untranslatable("\"" + path + "\" is not a regular file");
            }
            return file;
        } catch (InvalidPathException e) {
            throw new Untranslatable("\"" + path + "\" is not a path");
        } catch (IOException e) {
            throw FileErrors.failed("read", descriptor.resolveSibling(path).toString(), e);
        }
    }

    /** A property that is an object, or the path of a file that holds one. */
    Descriptor object(Descriptor owner, String key) {
        return owner.get(key) instanceof String path
                ? Descriptor.read(resolve(path))
                : owner.object(key);
    }

    Path root() throws IOException {
        return descriptor.toAbsolutePath().resolveSibling("").toRealPath();
    }
}
