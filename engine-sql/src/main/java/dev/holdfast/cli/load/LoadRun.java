package dev.holdfast.cli.load;

import dev.holdfast.cli.print.Console;
import dev.holdfast.exec.load.delivery.Delivery;

/** What one run of {@code check} or {@code load} works with. */
record LoadRun(
        FormFlags flags,
        LoadReport report,
        Notices notices,
        TemporaryFiles temporary,
        Delivery delivery,
        InterruptHandler interrupts,
        Console console) {}
