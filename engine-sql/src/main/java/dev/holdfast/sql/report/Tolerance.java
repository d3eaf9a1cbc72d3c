package dev.holdfast.sql.report;

import dev.holdfast.core.error.SqlState;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Lets the rules that match a pattern be broken without failing a check.
 *
 * @param pattern a rule's name, perhaps after its table's and a dot; * is any text and ? any
 *     character
 * @param limit null if the rules only warn, however often they are broken
 */
public record Tolerance(String pattern, @Nullable RowLimit limit) {
    /** Of those that match a rule, a name counts before a pattern, and then the strictest. */
    static @Nullable Tolerance choose(List<Tolerance> all, RuleId rule, long rows) {
        return all.stream()
                .filter(each -> each.matches(rule))
                .min(
                        Comparator.comparing(Tolerance::hasWildcard)
                                .thenComparingLong(each -> each.allowed(rows)))
                .orElse(null);
    }

    /** Fails if it matches no rule, since a misspelt name would silently do nothing. */
    void requireMatch(Collection<RuleId> rules) {
        if (rules.stream().noneMatch(this::matches)) {
            String some =
                    rules.stream()
                            .filter(rule -> rule.constraint() != null)
                            .limit(12)
                            .map(RuleId::name)
                            .collect(Collectors.joining(", "));
            throw SqlState.UNDEFINED_OBJECT
                    .error(
                            (limit == null ? "--warn" : "--tolerate")
                                    + " \""
                                    + pattern
                                    + "\" matches no rule of the schema")
                    .withHint(
                            (some.isEmpty() ? "" : "Its rules have names such as " + some + ". ")
                                    + "--format junit lists them all.");
        }
    }

    long allowed(long rows) {
        return limit == null ? Long.MAX_VALUE : limit.of(rows);
    }

    private boolean hasWildcard() {
        return pattern.contains("*") || pattern.contains("?");
    }

    private boolean matches(RuleId rule) {
        String regex =
                Pattern.quote(pattern.replaceAll("\\*+", "*"))
                        .replace("*", "\\E.*\\Q")
                        .replace("?", "\\E.\\Q");
        Pattern compiled =
                Pattern.compile(
                        regex, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL);
        // Only a pattern with a dot is about tables.
        return compiled.matcher(rule.name()).matches()
                || (pattern.contains(".") && compiled.matcher(rule.qualifiedName()).matches());
    }
}
