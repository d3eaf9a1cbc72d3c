package dev.holdfast.testing;

import dev.holdfast.cli.Main;
import dev.holdfast.cli.print.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** What a command line gave, run in this process. */
public record Cli(int code, String out, String err) {
    public static Cli run(String... arguments) {
        return withInput(new byte[0], arguments);
    }

    public static Cli withInput(byte[] input, String... arguments) {
        return withInput(new ByteArrayInputStream(input), arguments);
    }

    public static Cli withInput(InputStream input, String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int code = Main.run(new Console(input, out, err, false), arguments);
        return new Cli(
                code, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }
}
