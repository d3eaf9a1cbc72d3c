package dev.holdfast.exec.io.xlsx;

import dev.holdfast.exec.expr.rule.OffendingRow;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * Walks the elements of one part. It allows no document type, and so no entities, and holds little
 * in memory whatever the part contains. Namespaces are ignored, since the strict and the
 * transitional form of the format differ only in those.
 */
final class XmlPart implements Closeable {
    /** Excel's own limit is 32,767. */
    static final int MAX_TEXT = 1 << 20;

    private static final int MAX_DEPTH = 64;

    /** The parser gathers a whole tag or comment before it reports any of it. */
    private static final int MAX_EVENT_CHARS = 2 * MAX_TEXT;

    private final String name;
    private final InputStream bytes;
    private final XMLStreamReader xml;
    private int depth;
    private int eventChars;
    private @Nullable IOException failure;

    XmlPart(String name, InputStream in) throws IOException {
        this.name = name;
        this.bytes = in;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // Without a document type these count only &amp; and its kin, and newer JDKs set them low.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        try {
            this.xml = factory.createXMLStreamReader(new Characters());
        } catch (XMLStreamException | RuntimeException e) {
            throw malformed(e);
        }
    }

    /** How many elements are open, the current one included. */
    int depth() {
        return depth;
    }

    /**
     * Moves to the next child of the element at {@code parentDepth}. False at that element's end.
     */
    boolean nextChild(int parentDepth) throws IOException {
        while (depth >= parentDepth) {
            int event = next();
            if (event == XMLStreamConstants.END_DOCUMENT) {
                return false;
            }
            if (event == XMLStreamConstants.START_ELEMENT && depth == parentDepth + 1) {
                return true;
            }
        }
        return false;
    }

    /** Moves to the root, and says whether it has this name. */
    boolean hasRoot(String element) throws IOException {
        return nextChild(0) && is(element);
    }

    /** Reads on to the end, which verifies the checksum. */
    void finish() throws IOException {
        while (next() != XMLStreamConstants.END_DOCUMENT) {
            // Nothing more is wanted.
        }
    }

    boolean is(String element) {
        return xml.getLocalName().equals(element);
    }

    @Nullable String attribute(String attribute) {
        return xml.getAttributeValue(null, attribute);
    }

    String required(String attribute) throws IOException {
        String value = attribute(attribute);
        if (value == null) {
            throw damaged("an element lacks its " + attribute);
        }
        return value;
    }

    boolean flag(String attribute) {
        return "1".equals(attribute(attribute)) || "true".equals(attribute(attribute));
    }

    int number(String text) throws IOException {
        try {
            return Integer.parseInt(text.strip());
        } catch (NumberFormatException e) {
            throw damaged("\"" + OffendingRow.shorten(text) + "\" is no number");
        }
    }

    /** The text of the current element, which this leaves. */
    String text() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int own = depth; depth >= own; ) {
            int event = next();
            if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                requireShort(
                        text.append(
                                xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength()));
            }
        }
        return text.toString();
    }

    /** The runs of a string joined, without the phonetic ones that Japanese text brings. */
    String richText() throws IOException {
        StringBuilder text = new StringBuilder();
        for (int own = depth; nextChild(own); ) {
            if (is("t")) {
                requireShort(text.append(text()));
            } else if (is("r")) {
                while (nextChild(own + 1)) {
                    requireShort(text.append(is("t") ? text() : ""));
                }
            }
        }
        return unescape(text.toString());
    }

    /** What XML cannot hold is written as in _x000D_. */
    static String unescape(String text) {
        return !text.contains("_x")
                ? text
                : Escapes.PATTERN
                        .matcher(text)
                        .replaceAll(
                                match ->
                                        Matcher.quoteReplacement(
                                                String.valueOf(
                                                        (char)
                                                                Integer.parseInt(
                                                                        match.group(1), 16))));
    }

    private void requireShort(StringBuilder text) throws IOException {
        if (text.length() > MAX_TEXT) {
            throw new IOException(
                    "a cell has more than " + MAX_TEXT + " characters, which is the limit");
        }
    }

    private int next() throws IOException {
        int event;
        try {
            eventChars = 0;
            event = xml.hasNext() ? xml.next() : XMLStreamConstants.END_DOCUMENT;
        } catch (XMLStreamException | RuntimeException e) {
            throw malformed(e);
        }
        if (failure != null) {
            throw failure;
        }
        if (event == XMLStreamConstants.DTD) {
            throw new IOException(name + " has a document type, and XML entities are not allowed");
        }
        depth +=
                event == XMLStreamConstants.START_ELEMENT
                        ? 1
                        : event == XMLStreamConstants.END_ELEMENT ? -1 : 0;
        if (depth > MAX_DEPTH) {
            throw damaged("it has more than " + MAX_DEPTH + " levels");
        }
        return event;
    }

    IOException damaged(String reason) {
        return new IOException(name + " is damaged: " + reason);
    }

    private IOException malformed(Exception cause) {
        return failure != null
                ? failure
                : new IOException(name + " is damaged: it is not well-formed XML", cause);
    }

    @Override
    public void close() throws IOException {
        bytes.close();
    }

    private static final class Escapes {
        static final Pattern PATTERN = Pattern.compile("_x(\\p{XDigit}{4})_");
    }

    /** Decodes for the parser, which would print to standard error if it met a bad byte itself. */
    private final class Characters extends Reader {
        private @Nullable Reader decoded;

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            try {
                if (decoded == null) {
                    decoded = decoder();
                }
                int count = decoded.read(into, offset, length);
                eventChars += Math.max(0, count);
                if (eventChars > MAX_EVENT_CHARS) {
                    throw new IOException(
                            "a tag is longer than the limit of " + MAX_EVENT_CHARS + " characters");
                }
                return count;
            } catch (IOException e) {
                failure =
                        damaged(
                                e instanceof CharacterCodingException
                                        ? "its text is not valid Unicode"
                                        : String.valueOf(e.getMessage()));
                throw failure;
            }
        }

        private Reader decoder() throws IOException {
            PushbackInputStream in = new PushbackInputStream(bytes, 3);
            byte[] mark = in.readNBytes(3);
            if (mark.length < 3 || mark[0] != (byte) 0xEF) {
                in.unread(mark);
            }
            boolean wide = mark.length > 0 && (mark[0] == (byte) 0xFF || mark[0] == (byte) 0xFE);
            return new InputStreamReader(
                    in, (wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8).newDecoder());
        }

        @Override
        public void close() {}
    }
}
