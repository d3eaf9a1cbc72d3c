package dev.holdfast.core.txn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HeldStampsTest {
    @Test
    void theOldestIsTheLeastThatIsStillHeld() {
        Random random = new Random(5);
        HeldStamps held = new HeldStamps();
        List<Long> model = new ArrayList<>();
        long present = 0;
        for (int step = 0; step < 5000; step++) {
            present += random.nextInt(3) == 0 ? 1 : 0;
            if (model.isEmpty() || random.nextInt(5) < 2) {
                long stamp =
                        model.isEmpty() || random.nextBoolean()
                                ? present
                                : model.get(random.nextInt(model.size()));
                held.add(stamp);
                model.add(stamp);
            } else {
                held.remove(model.remove(random.nextInt(model.size())));
            }
            assertThat(held.oldest())
                    .isEqualTo(
                            model.stream().mapToLong(Long::longValue).min().orElse(Long.MAX_VALUE));
        }
    }
}
