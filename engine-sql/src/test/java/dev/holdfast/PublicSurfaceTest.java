package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.holdfast.cli.Main;
import dev.holdfast.jdbc.HoldfastDriver;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Pins what programs and scripts depend on. A line of the list may be added, but never changed. */
class PublicSurfaceTest {
    private static final Pattern QUALIFIED_NAME = Pattern.compile("(?:[a-z0-9]+\\.)+[A-Z][\\w$]*");

    private static final List<Class<?>> TYPES =
            new ClassFileImporter()
                            .withImportOption(
                                    location ->
                                            location.matches(
                                                    Pattern.compile(
                                                            ".*/dev/holdfast/(jdbc/)?[^/]+")))
                            .importPackages("dev.holdfast")
                            .stream()
                            .<Class<?>>map(JavaClass::reflect)
                            .filter(PublicSurfaceTest::isPublic)
                            .sorted(Comparator.comparing(Class::getName))
                            .toList();

    @Test
    void signaturesOptionsAndFlagsAreTheListedOnes() throws IOException, SQLException {
        List<String> found = new ArrayList<>(signatures());
        Arrays.stream(new HoldfastDriver().getPropertyInfo("jdbc:holdfast:mem:", null))
                .forEach(option -> found.add("jdbc:holdfast:?" + option.name));
        found.addAll(flags());
        try (InputStream list = getClass().getResourceAsStream("/public-surface.txt")) {
            assertThat(String.join("\n", found) + "\n")
                    .isEqualToNormalizingNewlines(
                            new String(list.readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    @Test
    void signaturesNameOnlyPublicTypesAndThoseOfTheJdkAndArrow() {
        List<String> own = TYPES.stream().map(Class::getName).toList();
        assertThat(
                        signatures().stream()
                                .flatMap(line -> QUALIFIED_NAME.matcher(line).results())
                                .map(MatchResult::group))
                .contains("dev.holdfast.Session")
                .allMatch(
                        name ->
                                own.contains(name)
                                        || name.matches("(javax?|org\\.apache\\.arrow)\\..*"));
    }

    /** A record's constructor and its patterns would break with each new component. */
    @Test
    void noPublicTypeIsARecord() {
        assertThat(TYPES).isNotEmpty().noneMatch(Class::isRecord);
    }

    private static boolean isPublic(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && (type.getEnclosingClass() == null || isPublic(type.getEnclosingClass()));
    }

    private static List<String> signatures() {
        List<String> lines = new ArrayList<>();
        for (Class<?> type : TYPES) {
            lines.add(
                    type.toGenericString()
                            + Stream.concat(
                                            Stream.ofNullable(type.getGenericSuperclass()),
                                            Arrays.stream(type.getGenericInterfaces()))
                                    .filter(parent -> !parent.equals(Object.class))
                                    .map(parent -> " : " + parent.getTypeName())
                                    .collect(Collectors.joining()));
            Stream.<Member[]>of(
                            type.getDeclaredConstructors(),
                            type.getDeclaredMethods(),
                            type.getDeclaredFields())
                    .flatMap(Arrays::stream)
                    .filter(
                            member ->
                                    !member.isSynthetic()
                                            && (member.getModifiers()
                                                            & (Modifier.PUBLIC
                                                                    | Modifier.PROTECTED))
                                                    != 0)
                    .map(
                            member ->
                                    member instanceof Executable code
                                            ? code.toGenericString()
                                            : ((Field) member).toGenericString())
                    .map(text -> "    " + text.replace(type.getName() + ".", ""))
                    .sorted()
                    .forEach(lines::add);
        }
        return lines;
    }

    private static List<String> flags() {
        List<String> lines = new ArrayList<>();
        Main.parserFor().getSubcommands().values().stream()
                .map(command -> new CommandLine(command.getCommandSpec().userObject()))
                .forEach(
                        command ->
                                command.getCommandSpec().args().stream()
                                        .map(
                                                argument ->
                                                        argument
                                                                        instanceof
                                                                        CommandLine.Model.OptionSpec
                                                                                option
                                                                ? String.join("|", option.names())
                                                                        + (option.arity().max() == 0
                                                                                ? ""
                                                                                : " "
                                                                                        + option
                                                                                                .paramLabel())
                                                                : argument.paramLabel())
                                        .map(
                                                argument ->
                                                        "holdfast "
                                                                + command.getCommandName()
                                                                + " "
                                                                + argument)
                                        .sorted()
                                        .forEach(lines::add));
        return lines;
    }
}
