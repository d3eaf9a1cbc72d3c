package dev.holdfast.bench.peers;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One thing to time.
 *
 * @param target how many times as fast as the best peer Holdfast is to be; 0 if there is none
 */
record Job(String name, double target, Set<Peer> peers, Body body) {
    /** Prepares, times, and checks the result. */
    interface Body {
        Trial.Timing run(Trial trial) throws Exception;
    }

    static Set<Peer> allBut(Peer... lacking) {
        return Arrays.stream(Peer.values())
                .filter(peer -> !List.of(lacking).contains(peer))
                .collect(Collectors.toSet());
    }
}
