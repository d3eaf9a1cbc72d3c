package dev.holdfast.exec.io.detect;

import java.util.Currency;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number without its currency sign.
 *
 * @param currency as it is written, such as {@code $}, {@code R$} or {@code EUR}; null if it has
 *     none
 */
record Amount(String number, @Nullable String currency) {
    /** A cent sign is left out: it is a unit, and would scale the number. */
    private static final String SIGN =
            "([A-Z]{0,3}[\\p{Sc}&&[^¢]]|[A-Z]{3}|kr\\.?|zł|Kč|Ft|Fr\\.|Rs\\.?|lei|руб\\.?|円|元)";

    private static final Pattern BEFORE =
            Pattern.compile("([-+\u2212(]?) ?" + SIGN + " ?([-+\u2212(]?[\\d.,].*)");

    /** 0XAF is a hexadecimal number, not an amount of francs. */
    private static final Pattern AFTER =
            Pattern.compile(
                    "(?![-+]?0X)([-+\u2212(\\d.,][-\\d.,'’ ]*?(?<=\\d)[-)]?) ?" + SIGN + "([-)]?)");

    /** The longest text that is searched for a sign. */
    private static final int MAX_LENGTH = 80;

    static Amount of(String text) {
        if (text.length() > 1 && text.length() <= MAX_LENGTH && hasLetterOrSign(text)) {
            for (Pattern pattern : List.of(BEFORE, AFTER)) {
                Matcher amount = pattern.matcher(text);
                if (amount.matches() && isCurrency(amount.group(2))) {
                    return new Amount(amount.group(1) + amount.group(3), amount.group(2));
                }
            }
        }
        return new Amount(text, null);
    }

    private static boolean hasLetterOrSign(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > '9' || text.charAt(i) == '$') {
                return true;
            }
        }
        return false;
    }

    private static boolean isCurrency(String sign) {
        if (sign.length() != 3
                || !sign.chars().allMatch(letter -> letter >= 'A' && letter <= 'Z')) {
            return true;
        }
        try {
            return Currency.getInstance(sign).getDefaultFractionDigits() >= 0;
        } catch (IllegalArgumentException noSuchCode) {
            return false;
        }
    }
}
