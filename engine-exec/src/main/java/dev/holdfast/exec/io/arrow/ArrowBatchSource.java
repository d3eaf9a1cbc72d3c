package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.util.List;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowReader;

/** Arrow batches that arrive one after another in the same root. */
public interface ArrowBatchSource {
    VectorSchemaRoot root();

    DictionaryProvider dictionaries();

    /**
     * The entries of a dictionary for the loaded batch: its first vector, and then any additions.
     */
    default List<FieldVector> dictionaryParts(long id) {
        Dictionary dictionary = dictionaries().lookup(id);
        return dictionary == null ? List.of() : List.of(dictionary.getVector());
    }

    /** Puts batch {@code number}, counted from 0, in the root. False at the end. */
    boolean load(long number);

    static ArrowBatchSource of(VectorSchemaRoot root) {
        return new ArrowBatchSource() {
            @Override
            public VectorSchemaRoot root() {
                return root;
            }

            @Override
            public DictionaryProvider dictionaries() {
                return new DictionaryProvider.MapDictionaryProvider();
            }

            @Override
            public boolean load(long number) {
                return number == 0;
            }
        };
    }

    static ArrowBatchSource of(ArrowReader reader) {
        return new ArrowBatchSource() {
            private long next;

            @Override
            public VectorSchemaRoot root() {
                try {
                    return reader.getVectorSchemaRoot();
                } catch (IOException e) {
                    throw unreadable(e);
                }
            }

            @Override
            public DictionaryProvider dictionaries() {
                return reader;
            }

            @Override
            public boolean load(long number) {
                if (number != next++) {
                    throw SqlState.SERIALIZATION_FAILURE.error(
                            "the append met a concurrent change, and its Arrow stream cannot be read again");
                }
                try {
                    return reader.loadNextBatch();
                } catch (IOException e) {
                    throw unreadable(e);
                }
            }
        };
    }

    private static SqlException unreadable(IOException cause) {
        return SqlState.IO_ERROR
                .error("could not read the Arrow stream: " + cause.getMessage())
                .because(cause);
    }
}
