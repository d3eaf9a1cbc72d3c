package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.Lexemes;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The functions that make and change a tsvector, and those that prepare text for searching. */
public final class TextSearchFunctions {
    /** The letters and marks that have no decomposition, each followed by what replaces it. */
    private static final String REPLACEMENTS =
            " ÆAE æae ŒOE œoe ßss ẞSS ÞTH þth ÐD ðd ĐD đd ØO øo ŁL łl ĦH ħh ŦT ŧt ŊN ŋn ıi ĸq ĿL ŀl ƒf ĲIJ ĳij ſs ﬀff ﬁfi ﬂfl ﬃffi ﬄffl ЁЕ ёе ‘' ’' “\" ”\" –- —- …... «<< »>> ©(C) ®(R) ×* ÷/ ¡! ¿? ";

    private TextSearchFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("to_tsvector(regconfig,text) tsvector", "toVector");
        family.stable("to_tsvector(text) tsvector", "toVector");
        family.immutable("to_tsvector(regconfig,jsonb) tsvector", "jsonToVector");
        family.stable("to_tsvector(jsonb) tsvector", "jsonToVector");
        family.immutable("array_to_tsvector(text[]) tsvector", "ofLexemes");
        family.immutable("||(tsvector,tsvector) tsvector", "join");
        family.immutable("setweight(tsvector,text) tsvector", "setWeight");
        family.immutable("strip(tsvector) tsvector", "strip");
        family.immutable("length(tsvector) int4", "length");
        family.immutable("normalize(text,text) text", "normalize");
        family.immutable("is_normalized(text,text) bool", "isNormalized");
        family.stable("unaccent(text) text", "unaccent");
    }

    public static String toVector(String configuration, String document) {
        return DocumentWords.of(document, configuration.equals("english")).toString();
    }

    public static String toVector(String document) {
        return toVector("english", document);
    }

    /** The words of the strings among its values. */
    public static String jsonToVector(String configuration, String json) {
        List<String> texts = new ArrayList<>();
        addStrings(JsonText.parse(json), texts);
        return DocumentWords.of(texts, configuration.equals("english")).toString();
    }

    public static String jsonToVector(String json) {
        return jsonToVector("english", json);
    }

    private static void addStrings(Object tree, List<String> into) {
        if (tree instanceof String text) {
            into.add(text);
        } else if (tree instanceof Map<?, ?> object) {
            object.values().forEach(value -> addStrings(value, into));
        } else if (tree instanceof List<?> array) {
            array.forEach(element -> addStrings(element, into));
        }
    }

    public static String ofLexemes(List<?> lexemes) {
        StringJoiner text = new StringJoiner(" ");
        for (Object lexeme : lexemes) {
            if (!(lexeme instanceof String word)) {
                throw SqlState.NULL_VALUE_NOT_ALLOWED.error("lexeme array may not contain nulls");
            } else if (word.isEmpty()) {
                throw SqlState.ZERO_LENGTH_CHARACTER_STRING.error(
                        "lexeme array may not contain empty strings");
            }
            text.add(Literals.quote(word.replace("\\", "\\\\")));
        }
        return Lexemes.parse(text.toString()).toString();
    }

    public static String join(String left, String right) {
        return Lexemes.parse(left).append(Lexemes.parse(right)).toString();
    }

    public static String setWeight(String vector, String weight) {
        if (!weight.matches("(?s)[a-dA-D].*")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("unrecognized weight: \"" + weight + "\"");
        }
        return Lexemes.parse(vector).setWeight(Character.toUpperCase(weight.charAt(0))).toString();
    }

    public static String strip(String vector) {
        return Lexemes.parse(vector).strip().toString();
    }

    public static int length(String vector) {
        return Lexemes.parse(vector).size();
    }

    public static String normalize(String text, String form) {
        return Normalizer.normalize(text, form(form));
    }

    public static boolean isNormalized(String text, String form) {
        return Normalizer.isNormalized(text, form(form));
    }

    public static String unaccent(String text) {
        StringBuilder bare = new StringBuilder();
        text.codePoints()
                .forEach(
                        point -> {
                            String character = Character.toString(point);
                            int listed = point < 128 ? -1 : REPLACEMENTS.indexOf(" " + character);
                            Character.UnicodeScript script = Character.UnicodeScript.of(point);
                            if (listed >= 0) {
                                bare.append(
                                        REPLACEMENTS,
                                        listed + 2,
                                        REPLACEMENTS.indexOf(' ', listed + 2));
                            } else if (point >= 128
                                    && (script == Character.UnicodeScript.LATIN
                                            || script == Character.UnicodeScript.GREEK)) {
                                bare.appendCodePoint(
                                        Normalizer.normalize(character, Normalizer.Form.NFD)
                                                .codePointAt(0));
                            } else if (point < 0x300 || point > 0x362) {
                                bare.append(character);
                            }
                        });
        return bare.toString();
    }

    private static Normalizer.Form form(String name) {
        for (Normalizer.Form form : Normalizer.Form.values()) {
            if (form.name().equalsIgnoreCase(name)) {
                return form;
            }
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error("invalid normalization form: " + name);
    }
}
