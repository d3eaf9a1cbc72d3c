package dev.holdfast.exec.io.detect;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Tells whether a word that was decoded as Windows-1252 could be written in one of its languages.
 * Every byte decodes, so only the result can show that the file is in another code page.
 */
final class WesternWords {
    /** The letters beyond ASCII of French, Iberian, Italian, Dutch, and Nordic and German words. */
    private static final List<String> ALPHABETS =
            List.of(
                    "àâæçéèêëîïôœùûüÿ",
                    "áàçéèíïñóòúü",
                    "áàâãçéêíóôõúü",
                    "àéèìíòóù",
                    "áäéèëïóöü",
                    "åäæéèêóòôöøüß",
                    "áæðéíóöøúýþ",
                    "äöõüšžå",
                    "áéíóúýšžäô",
                    "âçîöûü");

    /** The letters that a longer word may consist of, with none of ASCII. */
    private static final Pattern NORTHERN = Pattern.compile("[äöüßåæø]+|þ[áæðéíóöúý]+");

    private static final Pattern PUNCTUATION =
            Pattern.compile("^(?:[‘“„«‹¡•…–—]|¿(?![a-z]$)){1,2}|[’”“‘»«›…™®©°²ªº–—]{1,2}$");

    /** What may stand between letters. */
    private static final Pattern JOINER = Pattern.compile("[’´–—…·×°ºª•®™µ\u00A0\u00AD]");

    /** A sign, perhaps repeated, with the letters of a unit or a currency: £, €€€, US£, m³, ±½. */
    private static final Pattern SIGN =
            Pattern.compile(
                    "[A-Za-z]{0,2}³|[¹¼½¾]|±[¼½¾]|([€£¥¢¤§¶©®±÷¬¦¨¯†‡‰«»“”„‘²¼½¾¿¡])\\1*+[A-Za-z]*|[A-Za-z]+[€£¥¢¹†‡‰¼½±]");

    /**
     * Where no Western word has these letters, but Slavic, Turkish and Baltic words seem to, and a
     * capital within a word, as the letters of DOS and the Macintosh seem to be.
     */
    private static final Pattern MISPLACED =
            Pattern.compile(
                    "[ìù]\\p{L}|ø[áíý]|^[èÈ][a-z]{3}|[aeouy]þ|iæ$|^[Ðð]\\p{Ll}|[a-z]ý[a-z]+ý|\\p{Ll}[\\p{Lu}&&[^A-Z]]|[ƒˆ]");

    private WesternWords() {}

    static boolean isPlausible(String word) {
        for (String part : JOINER.split(PUNCTUATION.matcher(word).replaceAll(""), -1)) {
            if (!SIGN.matcher(part).matches() && !isWord(part)) {
                return false;
            }
        }
        return true;
    }

    private static boolean isWord(String word) {
        StringBuilder accented = new StringBuilder();
        for (int i = 0; i < word.length(); i++) {
            char letter = word.charAt(i);
            if (letter >= 0x80) {
                accented.append(Character.toLowerCase(letter));
            }
        }
        if (accented.length() > 2 && accented.length() == word.length()) {
            return NORTHERN.matcher(accented).matches();
        }
        return !MISPLACED.matcher(word).find()
                && ALPHABETS.stream()
                        .anyMatch(
                                alphabet ->
                                        accented.chars()
                                                .allMatch(letter -> alphabet.indexOf(letter) >= 0));
    }
}
