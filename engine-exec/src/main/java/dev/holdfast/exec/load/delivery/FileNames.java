package dev.holdfast.exec.load.delivery;

import dev.holdfast.exec.io.format.FileFormat;
import java.util.Locale;
import java.util.Set;

/** What the name of a file says about it. */
final class FileNames {
    /** Endings that say how a file is packed, and nothing of its format. */
    private static final Set<String> PACKINGS =
            Set.of(
                    "gz", "gzip", "zst", "zstd", "bz2", "xz", "lz4", "snappy", "br", "zip", "7z",
                    "tar", "gpg", "pgp");

    private static final Set<String> DESCRIPTIONS =
            Set.of("sql", "ddl", "md", "crc", "md5", "sha1", "sha256", "sha512", "sig");

    private static final Set<String> OTHER_DOCUMENTS =
            Set.of("pdf", "html", "docx", "png", "jpg", "svg", "log", "yaml", "yml", "sh", "py");

    private static final Set<String> CUSTOMARY =
            Set.of("readme", "license", "licence", "manifest", "makefile", "changelog");

    /** A file with one of these may hold anything, so it is no fault if no table wants it. */
    private static final Set<String> GENERAL = Set.of("txt", "json", "xlsx", "xlsm");

    private FileNames() {}

    /** {@code orders} for {@code orders.csv.gz} and for {@code orders.snappy.parquet}. */
    static String stem(String fileName) {
        String unpacked = withoutPackings(fileName);
        int dot = unpacked.lastIndexOf('.');
        return dot < 0 ? unpacked : withoutPackings(unpacked.substring(0, dot));
    }

    /** The name without the endings of compression and archives. */
    static String withoutPackings(String fileName) {
        String name = fileName;
        while (PACKINGS.contains(ending(name))) {
            name = name.substring(0, name.lastIndexOf('.'));
        }
        return name;
    }

    /** In lower case, and empty if there is none. */
    static String ending(String fileName) {
        int dot = fileName.lastIndexOf('.');
        return dot < 0 ? "" : fileName.substring(dot + 1).toLowerCase(Locale.ROOT);
    }

    /** What a system or an open spreadsheet leaves beside the data. */
    static boolean isHidden(String fileName) {
        return fileName.startsWith(".")
                || fileName.startsWith("~$")
                || fileName.equals("__MACOSX")
                || fileName.equals("Thumbs.db")
                || fileName.endsWith("_$folder$");
    }

    /** Such as {@code _SUCCESS} and {@code _temporary}, which Hadoop's readers pass over. */
    static boolean isMarker(String fileName) {
        return fileName.startsWith("_") && fileName.indexOf('=') < 0;
    }

    /** A script or a checksum, which may have a table's name and yet never holds its rows. */
    static boolean isDescription(String fileName) {
        return DESCRIPTIONS.contains(ending(fileName));
    }

    /** What is taken for no part of a table, though it lies in the table's folder. */
    static boolean isDocument(String fileName) {
        return OTHER_DOCUMENTS.contains(ending(fileName))
                || CUSTOMARY.contains(stem(fileName).toLowerCase(Locale.ROOT));
    }

    static boolean isWorkbook(String fileName) {
        String ending = ending(fileName);
        return ending.equals("xlsx") || ending.equals("xlsm");
    }

    /** Whether only a table's rows are kept under such a name. */
    static boolean isSurelyData(String fileName) {
        return FileFormat.isDataFile(fileName)
                && !GENERAL.contains(ending(withoutPackings(fileName)));
    }
}
