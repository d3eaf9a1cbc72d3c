package dev.holdfast.exec.load.check;

import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.LoadListener;
import dev.holdfast.exec.load.reject.RejectingLoad;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;

/**
 * Tells its listener all that a {@link RejectingLoad} of the same files would, but leaves out of
 * that load the rows that are sure to be good and bear on no other. Its transaction is to be rolled
 * back.
 *
 * @param sources the rows of each are a {@link TableInput}
 */
public record Check(List<RejectingLoad.Source> sources, LoadListener listener) implements Command {
    /**
     * Fewer bytes than this are loaded sooner than two readings get going. The property lets tests
     * choose.
     */
    private static final long SMALL_BYTES = 1 << 18;

    @Override
    public Result run(WriteContext context) {
        context.tables().requireWritable("COPY FROM");
        long bytes = 0;
        for (RejectingLoad.Source source : sources) {
            context.tables().lockRows(source.table());
            bytes += ((TableInput) source.rows()).size();
        }
        List<RejectingLoad.Source> loaded = sources;
        boolean whole =
                sources.stream()
                        .anyMatch(
                                source ->
                                        source.upsertKey() != null || source.partitions() != null);
        if (!whole && bytes >= Long.getLong("holdfast.smallCheckBytes", SMALL_BYTES)) {
            try (ContestedRows contested = new ContestedRows(sources, listener, context)) {
                loaded = contested.find();
            }
        }
        return new RejectingLoad(loaded, Long.MAX_VALUE, listener).run(context);
    }
}
