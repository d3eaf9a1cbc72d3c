package dev.holdfast.exec.load.infer;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.load.delivery.Delivery;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import dev.holdfast.exec.load.files.ReadOptions;
import dev.holdfast.exec.load.files.TableInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Infers the tables of a delivery in three readings: the texts of all rows propose types, the first
 * rows rule out keys, and all rows in those types prove what is left.
 */
public final class SchemaInference {
    private SchemaInference() {}

    /** Beyond {@code budget} bytes, the hashes of keys go to a file in {@code storage}. */
    public static List<InferredTable> infer(
            Delivery delivery,
            ReadOptions options,
            Consumer<Notice> notices,
            TemporaryStorage storage,
            long budget,
            ReadContext context) {
        Function<TableFile, FileFields> fields = file -> TableInput.fields(file, options, context);
        TableReader reader = new TableReader(options, context);
        try (ChunkStore store = new ChunkStore(storage, budget)) {
            List<KeySearch> tables = new ArrayList<>();
            for (TableFiles files : delivery.discover(fields::apply, notices)) {
                DraftTable table = new DraftTable(files, fields, options.form().ignoredColumns());
                reader.proposeTypes(table);
                tables.add(new KeySearch(table, reader, store));
            }
            ReferenceSearch references;
            Collection<KeySearch> changed = tables;
            do {
                changed.forEach(KeySearch::takeSample);
                references = new ReferenceSearch(tables);
                changed = references.alignTypes();
            } while (!changed.isEmpty());
            return prove(tables, references);
        } catch (IOException e) {
            throw FileErrors.failed("close", "a temporary file", e);
        }
    }

    private static List<InferredTable> prove(List<KeySearch> tables, ReferenceSearch references) {
        List<List<List<Integer>>> referring = tables.stream().map(references::referring).toList();
        for (int i = 0; i < tables.size(); i++) {
            tables.get(i).prove(referring.get(i));
        }
        List<InferredTable> inferred = new ArrayList<>();
        for (int i = 0; i < tables.size(); i++) {
            DraftTable table = tables.get(i).table;
            inferred.add(
                    new InferredTable(
                            table.name,
                            table.rows,
                            table.unreadableRows,
                            table.columns.stream().map(DraftColumn::finish).toList(),
                            List.copyOf(tables.get(i).keys().values()),
                            references.prove(tables.get(i), referring.get(i)),
                            table.repeatedNames));
        }
        return inferred;
    }
}
