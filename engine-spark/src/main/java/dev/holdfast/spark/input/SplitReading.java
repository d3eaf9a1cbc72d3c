package dev.holdfast.spark.input;

import dev.holdfast.spark.shuffle.TaskFailure;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What came of reading a whole split.
 *
 * @param files one for each of its files
 * @param draws by OID, how many values its rows have taken from each sequence that gave any
 * @param failure why its rows cannot be read, if they cannot
 * @param needsSurvey whether it has stopped for want of an answer about its whole file
 */
public record SplitReading(
        List<FileReading> files,
        Map<Integer, Long> draws,
        @Nullable TaskFailure failure,
        boolean needsSurvey)
        implements Serializable {
    /** Runs a reading, and makes an outcome of what another attempt would not mend. */
    public static SplitReading attempt(Supplier<SplitReading> reading) {
        try {
            return reading.get();
        } catch (Surveys.Missing unknown) {
            return new SplitReading(List.of(), Map.of(), null, true);
        } catch (TaskFailure failure) {
            if (!failure.isLasting()) {
                throw failure;
            }
            return new SplitReading(List.of(), Map.of(), failure, false);
        }
    }
}
