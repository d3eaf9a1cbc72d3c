package dev.holdfast.exec.expr.regex;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A compiled regular expression. Each use goes to RE2, unless that would not answer as PostgreSQL
 * does.
 */
public final class Regex {
    /**
     * A pattern as a tree, and in RE2's syntax.
     *
     * @param re2 null if RE2 lacks something that it uses
     * @param size its parts, with repeats written out
     * @param lazy whether it has a non-greedy quantifier
     * @param unsureOfExtent whether RE2 may match more or less of the text than PostgreSQL
     * @param unsureOfGroups whether RE2 may share a match among the groups in another way
     * @param wordEdges whether it tests for the edge of a word, which RE2 knows for ASCII alone
     */
    record Parsed(
            RegexNode tree,
            int groups,
            List<RegexNode.Lookaround> lookarounds,
            @Nullable String re2,
            int size,
            boolean lazy,
            boolean unsureOfExtent,
            boolean unsureOfGroups,
            boolean wordEdges) {}

    private record Key(String source, String flags) {}

    /** The pattern as our own automata run it. */
    private record Fallback(Subexpression pattern, List<Automaton> lookarounds) {}

    private static final int CACHED_PATTERNS = 256;
    private static final Map<Key, Regex> CACHE = new ConcurrentHashMap<>();
    private static final Pattern OPTIONS = Pattern.compile("\\(\\?([a-z]+)\\)");

    private final Parsed parsed;
    private final boolean anyCase;
    private final @Nullable Pattern re2;

    /** Written racily: at worst, it is built twice. */
    private volatile @Nullable Fallback fallback;

    private Regex(Key key) {
        String source = key.source.startsWith("***:") ? key.source.substring(4) : key.source;
        String flags = key.flags;
        Matcher embedded = OPTIONS.matcher(source);
        if (!flags.contains("q") && source.startsWith("***=")) {
            flags += "q";
            source = source.substring(4);
        } else if (!flags.contains("q") && source.startsWith("(?") && embedded.lookingAt()) {
            flags += embedded.group(1);
            source = source.substring(embedded.end());
        }
        RegexOptions options = RegexOptions.of(flags, key.flags.length());
        this.anyCase = options.anyCase();
        this.parsed = RegexParser.parse(source, options);
        try {
            this.re2 =
                    parsed.re2 == null
                            ? null
                            : Pattern.compile(
                                    parsed.re2,
                                    options.re2Flags() | (parsed.lazy ? 0 : Pattern.LONGEST_MATCH));
        } catch (PatternSyntaxException e) {
            throw invalid(e.getDescription());
        }
        this.fallback = re2 == null ? fallback() : null;
    }

    /** Throws if the pattern is not valid, or cannot be run. */
    public static Regex of(String source, String flags) {
        Key key = new Key(source, flags);
        Regex regex = CACHE.get(key);
        if (regex == null) {
            Cancellation.check();
            regex = new Regex(key);
            if (CACHE.size() > CACHED_PATTERNS) {
                CACHE.clear();
            }
            CACHE.put(key, regex);
        }
        return regex;
    }

    public boolean isFoundIn(String text) {
        return (re2 != null && re2Knows(text))
                ? Re2Matches.matcher(re2, parsed.size, text).find()
                : exactMatches(text).exists();
    }

    /**
     * {@code withGroups} says whether the caller will ask for more than the whole of each match.
     */
    public Matches matches(String text, boolean withGroups) {
        boolean sure = !parsed.unsureOfExtent && !(withGroups && parsed.unsureOfGroups);
        return (sure && re2 != null && re2Knows(text))
                ? new Re2Matches(Re2Matches.matcher(re2, parsed.size, text))
                : exactMatches(text);
    }

    static SqlException invalid(String reason) {
        return SqlState.INVALID_REGULAR_EXPRESSION.error("invalid regular expression: " + reason);
    }

    static SqlException unsupported(String feature) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                feature + " is not supported in a regular expression");
    }

    static SqlException tooComplex() {
        return SqlState.STATEMENT_TOO_COMPLEX.error("the regular expression is too complex");
    }

    private boolean re2Knows(String text) {
        for (int at = 0; (anyCase || parsed.wordEdges) && at < text.length(); at++) {
            int point = text.codePointAt(at);
            if (parsed.wordEdges
                    ? point >= 0x80 && RegexClasses.isWord(point)
                    : OldCyrillic.includes(point)) {
                return false;
            }
        }
        return true;
    }

    private AutomatonMatches exactMatches(String text) {
        Fallback known = fallback;
        if (known == null) {
            known = fallback();
            fallback = known;
        }
        return new AutomatonMatches(
                known.pattern, parsed.groups, anyCase, new Subject(text, known.lookarounds));
    }

    private Fallback fallback() {
        return new Fallback(
                Subexpression.of(parsed.tree),
                parsed.lookarounds.stream()
                        .map(look -> new Automaton(look.body(), look.ahead()))
                        .toList());
    }
}
