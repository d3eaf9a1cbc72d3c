package dev.holdfast.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.bench.data.RaceInput;
import dev.holdfast.bench.data.Workload;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The jar on a stock distribution of Spark, which {@code SPARK_HOME} names. Every process stays on
 * loopback.
 */
@EnabledIfSystemProperty(named = "holdfast.long", matches = "true")
class StockSparkIT {
    private static final String HOME = System.getenv("SPARK_HOME");
    private static final String JAR =
            Path.of("target/holdfast-spark.jar").toAbsolutePath().toString();
    private static final long PATIENCE_SECONDS = 600;

    private final Folder folder = Folder.create();
    private final List<Process> started = new ArrayList<>();

    @BeforeEach
    void configureSpark() {
        assumeTrue(HOME != null, "SPARK_HOME names no distribution of Spark");
        StringBuilder settings =
                new StringBuilder("spark.master.rest.enabled false\nspark.master local[2]\n");
        LocalSpark.PRIVATE.forEach(
                (name, value) -> settings.append(name).append(' ').append(value).append('\n'));
        folder.write("conf/spark-defaults.conf", settings.toString());
    }

    @AfterEach
    void stopSpark() throws InterruptedException {
        for (Process process : started) {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().waitFor();
            children.forEach(
                    child -> {
                        child.destroyForcibly();
                        child.onExit().join();
                    });
        }
        folder.close();
    }

    @Test
    void theManualsCommandRuns() throws Exception {
        Manual.Example example = Manual.example("sh");
        assertThat(finish(start("command", "bash", "-c", example.code())))
                .as(folder.read("command.err"))
                .isEqualTo(1);
        example.requirePrinted(folder.read("command.out"));
    }

    @Test
    void theManualsPythonExampleRuns() throws Exception {
        Manual.Example example = Manual.example("python");
        int code =
                finish(
                        start(
                                "python",
                                HOME + "/bin/spark-submit",
                                "--jars",
                                JAR,
                                folder.write("example.py", example.code())));
        assertThat(code).as(folder.read("python.out") + folder.read("python.err")).isZero();
        example.requirePrinted(folder.read("python.out"));
    }

    @Test
    void anExecutorThatIsKilledChangesNothing() throws Exception {
        int orders = 200_000;
        String schema = folder.write("schema.sql", RaceInput.TENTH_BAD.schema());
        RaceInput.TENTH_BAD.write(
                new Workload(orders), Files.createDirectory(folder.root().resolve("data")));
        String port = Integer.toString(freePort());
        String master = "spark://127.0.0.1:" + port;
        start(
                "master",
                HOME + "/bin/spark-class",
                "org.apache.spark.deploy.master.Master",
                "--host",
                "127.0.0.1",
                "--port",
                port,
                "--webui-port",
                "0");
        await("master.err", "ALIVE");
        List<Process> workers = new ArrayList<>();
        for (String name : List.of("first", "second")) {
            workers.add(
                    start(
                            name,
                            HOME + "/bin/spark-class",
                            "org.apache.spark.deploy.worker.Worker",
                            "--host",
                            "127.0.0.1",
                            "--webui-port",
                            "0",
                            "--cores",
                            "1",
                            "--memory",
                            "1g",
                            "--work-dir",
                            folder.path(name),
                            master));
        }
        Process check =
                start(
                        "check",
                        HOME + "/bin/spark-submit",
                        "--master",
                        master,
                        "--conf",
                        "spark.log.level=INFO",
                        "--conf",
                        "spark.cores.max=2",
                        "--conf",
                        "spark.scheduler.minRegisteredResourcesRatio=1",
                        "--conf",
                        "spark.scheduler.maxRegisteredResourcesWaitingTime=300s",
                        "--conf",
                        "spark.shuffle.io.retryWait=1s",
                        "--conf",
                        "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                        "--conf",
                        LocalSpark.SPLIT_BYTES + "=3m",
                        "--conf",
                        LocalSpark.INTERNAL + "taskRows=10000",
                        JAR,
                        "check",
                        schema,
                        folder.path("data"),
                        "--format",
                        "json",
                        "--output",
                        folder.path("out"));
        // By then each executor has keys in its cache, and shuffle files that the other needs.
        await("check.err", "Starting job: fold");
        List<ProcessHandle> executors =
                workers.get(0)
                        .children()
                        .filter(child -> child.info().command().orElse("").endsWith("java"))
                        .toList();
        assertThat(executors).hasSize(1).allMatch(ProcessHandle::destroyForcibly);

        assertThat(finish(check)).as(folder.read("check.err")).isEqualTo(1);
        assertThat(folder.read("check.err")).contains("Lost executor");
        assertThat(LocalSpark.inLines(folder.read("check.out")))
                .isEqualTo(
                        LocalSpark.inLines(
                                Cli.run("check", schema, folder.path("data"), "--format", "json")
                                        .out()));
        long good = orders + orders / 10 - RaceInput.TENTH_BAD.faults(orders);
        assertThat(Cli.run("check", schema, folder.path("out/good")).out())
                .contains(String.format(Locale.ROOT, "%,d good rows, 0 bad", good));
    }

    private Process start(String name, String... command) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command)
                        .directory(Manual.ROOT.toFile())
                        .redirectOutput(new File(folder.path(name + ".out")))
                        .redirectError(new File(folder.path(name + ".err")));
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        builder.environment().put("SPARK_CONF_DIR", folder.path("conf"));
        builder.environment().put("SPARK_LOCAL_DIRS", folder.path("local"));
        builder.environment().put("SPARK_SCALA_VERSION", "2.13");
        builder.environment()
                .merge("PATH", HOME + "/bin", (rest, first) -> first + File.pathSeparator + rest);
        Process process = builder.start();
        started.add(process);
        return process;
    }

    private static int finish(Process process) throws InterruptedException {
        assertThat(process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)).isTrue();
        return process.exitValue();
    }

    private void await(String log, String text) throws InterruptedException {
        for (long tenths = 0; !folder.read(log).contains(text); tenths++) {
            assertThat(
                            tenths < 10 * PATIENCE_SECONDS
                                    && started.stream().allMatch(Process::isAlive))
                    .as(() -> folder.read(log))
                    .isTrue();
            Thread.sleep(100);
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
