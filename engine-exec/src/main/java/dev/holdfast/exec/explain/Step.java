package dev.holdfast.exec.explain;

import java.util.List;
import java.util.Map;

/** One node of an explained plan, and the text that stands for each of its columns. */
record Step(String title, List<String> details, List<Step> inputs, Map<Integer, String> columns) {
    /** Lines in the manner of PostgreSQL's. */
    void print(String indent, List<String> lines) {
        lines.add(indent.isEmpty() ? title : indent + "->  " + title);
        String inner = indent + (indent.isEmpty() ? "  " : "      ");
        details.forEach(detail -> lines.add(inner + detail));
        inputs.forEach(input -> input.print(inner, lines));
    }

    Step naming(Map<Integer, String> others) {
        return new Step(title, details, inputs, others);
    }
}
