package dev.holdfast.sql.parse;

import dev.holdfast.sql.lex.Token;
import java.util.BitSet;

/**
 * Copies the SQL of a body so that TG_ARGV counts from 0, as in PostgreSQL, although every array
 * here counts from 1.
 */
final class TriggerArgumentText {
    private final Tokens tokens;
    private final StringBuilder text = new StringBuilder();
    private int copied;

    /** The depth within the brackets of a subscript of TG_ARGV, or -1. */
    private int subscriptDepth = -1;

    /** The depths at which a call that gives a position in TG_ARGV has begun. */
    private final BitSet positionCalls = new BitSet();

    TriggerArgumentText(Tokens tokens) {
        this.tokens = tokens;
        this.copied = tokens.peek().start();
    }

    /**
     * Copies the next token. {@code depth} is the number of parentheses and brackets that are open
     * after it.
     */
    void take(int depth) {
        if (tokens.accept("generate_subscripts", "(", "tg_argv", ",")) {
            allSubscripts();
            return;
        }
        boolean ofArguments =
                tokens.peek(1).is("(") && tokens.peek(2).is("tg_argv") && !tokens.peek(3).is("[");
        if (ofArguments && tokens.atAny("array_dims", "array_positions")) {
            throw tokens.unsupported(tokens.peek().text() + " of TG_ARGV");
        }
        if (ofArguments && tokens.atAny("array_lower", "array_upper", "array_position")) {
            text.append(" (-1 + ");
            positionCalls.set(depth);
        }
        boolean subscripts = tokens.at("tg_argv", "[");
        Token token = tokens.next();
        text.append(tokens.textFrom(copied));
        copied = token.end();
        subscriptDepth = subscripts ? depth + 1 : depth < subscriptDepth ? -1 : subscriptDepth;
        if (depth == subscriptDepth
                && (token.is("[") || token.is(":"))
                && !tokens.atAny(":", "]")) {
            text.append("1 + ");
        } else if (token.is(")") && positionCalls.get(depth)) {
            positionCalls.clear(depth);
            text.append(')');
        }
    }

    private void allSubscripts() {
        if (!tokens.next().text().equals("1") || !tokens.at(")")) {
            throw tokens.unsupported("this form of generate_subscripts of TG_ARGV");
        }
        copied = tokens.next().end();
        text.append(" generate_series(0, tg_nargs - 1)");
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
