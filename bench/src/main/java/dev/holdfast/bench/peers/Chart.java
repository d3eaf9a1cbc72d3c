package dev.holdfast.bench.peers;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Draws how many times as fast as the best peer Holdfast is at each job, as SVG. */
final class Chart {
    private static final int WIDTH = 760;
    private static final int LEFT = 120;
    private static final int BAR_ROOM = 380;
    private static final int TOP = 60;
    private static final int ROW = 24;

    private Chart() {}

    static String svg(List<Job> all, Results results) {
        List<Job> jobs = all.stream().filter(job -> results.bestPeer(job).isPresent()).toList();
        double largest =
                jobs.stream()
                        .mapToDouble(
                                job -> results.speedUp(job, results.bestPeer(job).orElseThrow()))
                        .max()
                        .orElse(1);
        double unit = BAR_ROOM / Math.max(1, largest);
        int bottom = TOP + jobs.size() * ROW;
        StringJoiner svg = new StringJoiner("\n");
        svg.add(
                String.format(
                        Locale.ROOT,
                        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='13' fill='#222'>",
                        WIDTH,
                        bottom + ROW));
        svg.add("<rect width='100%' height='100%' fill='white'/>");
        svg.add(
                "<text x='16' y='28' font-size='16' font-weight='bold'>Holdfast's speed in a new JVM, as a multiple of the fastest other engine's</text>");
        for (int i = 0; i < jobs.size(); i++) {
            Job job = jobs.get(i);
            Peer best = results.bestPeer(job).orElseThrow();
            double speedUp = results.speedUp(job, best);
            int y = TOP + i * ROW;
            svg.add(
                    String.format(
                            Locale.ROOT,
                            "<text x='%d' y='%d' text-anchor='end'>%s</text>",
                            LEFT - 8,
                            y + 16,
                            job.name()));
            svg.add(
                    String.format(
                            Locale.ROOT,
                            "<rect x='%d' y='%d' width='%.1f' height='16' fill='%s'/>",
                            LEFT,
                            y + 4,
                            speedUp * unit,
                            speedUp >= 1 ? "#2a6f97" : "#c8553d"));
            svg.add(
                    String.format(
                            Locale.ROOT,
                            "<text x='%.1f' y='%d'><tspan font-weight='bold'>%s</tspan><tspan dx='8' fill='#666'>%s ms; %s %s ms</tspan></text>",
                            LEFT + Math.max(1, speedUp) * unit + 6,
                            y + 16,
                            Results.times(speedUp),
                            Results.millis(results.median(job, Peer.HOLDFAST).millis()),
                            best.title(),
                            Results.millis(results.median(job, best).millis())));
        }
        svg.add(
                String.format(
                        Locale.ROOT,
                        "<line x1='%.1f' x2='%<.1f' y1='%d' y2='%d' stroke='#222' stroke-dasharray='2 3'/>",
                        LEFT + unit,
                        TOP - 2,
                        bottom + 2));
        svg.add(
                String.format(
                        Locale.ROOT,
                        "<text x='%.1f' y='%d' text-anchor='middle' fill='#666'>as fast</text>",
                        LEFT + unit,
                        TOP - 7));
        return svg.add("</svg>\n").toString();
    }
}
