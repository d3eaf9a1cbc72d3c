package dev.holdfast.catalog.schema;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PersistentIndexTest {
    private static final int OIDS = 16;

    @Property(tries = 20, seed = "3")
    void everyVersionKeepsItsEntries(@ForAll long seed) {
        Random random = new Random(seed);
        PersistentIndex<Integer, Integer> index = new PersistentIndex<>();
        TreeMap<Integer, Integer> model = new TreeMap<>();
        Map<PersistentIndex<Integer, Integer>, List<Integer>> versions = new HashMap<>();
        for (int step = 0; step < 1000; step++) {
            int key = random.nextInt(20);
            int oid = random.nextInt(OIDS);
            Integer value = random.nextInt(3) == 0 ? null : step;
            index = index.with(key, oid, value);
            model.compute(key * OIDS + oid, (place, old) -> value);
            List<Integer> ofKey = List.copyOf(model.subMap(key * OIDS, (key + 1) * OIDS).values());
            assertThat(index.values(key)).isEqualTo(ofKey);
            assertThat(index.last(key))
                    .isEqualTo(ofKey.isEmpty() ? null : ofKey.get(ofKey.size() - 1));
            versions.put(index, List.copyOf(model.values()));
        }
        versions.forEach((version, values) -> assertThat(version.values(null)).isEqualTo(values));
    }

    /** A tree that lost its balance would overflow the stack. */
    @Test
    void staysShallowWhenKeysComeInOrder() {
        PersistentIndex<Integer, Integer> index = new PersistentIndex<>();
        for (int key = 0; key < 50_000; key++) {
            index = index.with(key, 0, key).with(-key, 0, key);
        }
        assertThat(index.values(null)).hasSize(99_999);
    }
}
