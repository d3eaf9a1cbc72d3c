package dev.holdfast.exec.io.xlsx;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the sheets of a workbook share, and where they are. */
final class Workbook {
    private static final int MAX_RELATIONSHIPS = 10_000;
    private static final int MAX_NAME = 1024;

    final Parts parts;

    /** Whether days count from 1904, as in Excel for the Mac, and not from 1900. */
    boolean from1904;

    /** Whether the writer left it to Excel to calculate the formulas. */
    boolean uncalculated;

    private final Map<String, Relationship> related;

    /** The part of each sheet, by name. */
    private final Map<String, String> sheets = new LinkedHashMap<>();

    /**
     * @param type the last word of its URI
     */
    private record Relationship(String type, String part) {}

    private Workbook(Parts parts, Map<String, Relationship> related) {
        this.parts = parts;
        this.related = related;
    }

    /** Null if the archive is not a workbook. */
    static @Nullable Workbook read(Parts parts) throws IOException {
        String main =
                parts.has("_rels/.rels")
                        ? partOfType(relationships(parts, ""), "officeDocument")
                        : null;
        if (main == null) {
            return null;
        }
        if (main.endsWith(".bin")) {
            throw new IOException("it is in the binary xlsb format; save it as xlsx");
        }
        try (XmlPart xml = parts.read(main)) {
            if (!xml.hasRoot("workbook")) {
                return null;
            }
            Workbook book = new Workbook(parts, relationships(parts, main));
            while (xml.nextChild(1)) {
                if (xml.is("workbookPr")) {
                    book.from1904 = xml.flag("date1904");
                } else if (xml.is("calcPr")) {
                    book.uncalculated = xml.flag("fullCalcOnLoad");
                } else if (xml.is("sheets")) {
                    book.readSheets(xml);
                }
            }
            xml.finish();
            if (book.sheets.isEmpty()) {
                throw new IOException("it has no sheet of cells");
            }
            return book;
        }
    }

    private void readSheets(XmlPart xml) throws IOException {
        while (xml.nextChild(2)) {
            String name = XmlPart.unescape(xml.required("name"));
            Relationship target = related.get(Objects.requireNonNullElse(xml.attribute("id"), ""));
            if (target == null && "veryHidden".equals(xml.attribute("state"))) {
                // Excel lists a module of macros so.
                continue;
            }
            if (target == null
                    || name.length() > MAX_NAME
                    || sheets.containsKey(name)
                    || sheets.size() == MAX_RELATIONSHIPS) {
                throw xml.damaged("its list of sheets is not valid");
            }
            if (target.type.equals("worksheet")) {
                sheets.put(name, target.part);
            }
        }
    }

    List<String> sheetNames() {
        return List.copyOf(sheets.keySet());
    }

    /** The sheets that have a value, or else the first. */
    List<String> sheetsInUse() throws IOException {
        List<String> used = new ArrayList<>();
        for (String name : sheets.keySet()) {
            try (SheetReader sheet = openSheet(name)) {
                if (sheet.hasCell()) {
                    used.add(name);
                }
            }
        }
        return used.isEmpty() ? sheetNames().subList(0, 1) : used;
    }

    SheetReader openSheet(String name) throws IOException {
        String part = sheets.get(name);
        if (part == null) {
            throw new IOException("it has no sheet \"" + name + "\"");
        }
        return new SheetReader(parts.read(part), uncalculated);
    }

    /** The part of a kind that a workbook has at most one of, such as {@code styles}, or null. */
    @Nullable String partOfType(String type) {
        return partOfType(related, type);
    }

    private static @Nullable String partOfType(Map<String, Relationship> related, String type) {
        return related.values().stream()
                .filter(each -> each.type.equals(type))
                .map(Relationship::part)
                .findFirst()
                .orElse(null);
    }

    private static Map<String, Relationship> relationships(Parts parts, String owner)
            throws IOException {
        String folder = owner.substring(0, owner.lastIndexOf('/') + 1);
        Map<String, Relationship> related = new LinkedHashMap<>();
        try (XmlPart xml =
                parts.read(folder + "_rels/" + owner.substring(folder.length()) + ".rels")) {
            if (!xml.hasRoot("Relationships")) {
                throw xml.damaged("it lists no parts");
            }
            while (xml.nextChild(1)) {
                String id = xml.required("Id");
                String type = xml.required("Type");
                String target = xml.required("Target");
                if (related.size() == MAX_RELATIONSHIPS) {
                    throw new IOException(
                            "it has more than " + MAX_RELATIONSHIPS + " parts, which is the limit");
                }
                if (id.length() + type.length() + target.length() <= MAX_NAME) {
                    related.put(
                            id,
                            new Relationship(
                                    type.substring(type.lastIndexOf('/') + 1),
                                    resolve(folder, target)));
                }
            }
            xml.finish();
        }
        return related;
    }

    /** The result only ever names an entry of the archive. */
    private static String resolve(String folder, String target) {
        Deque<String> path = new ArrayDeque<>();
        for (String step : (target.startsWith("/") ? target : folder + target).split("/", -1)) {
            if (step.equals("..")) {
                path.pollLast();
            } else if (!step.isEmpty() && !step.equals(".")) {
                path.add(step);
            }
        }
        return String.join("/", path);
    }
}
