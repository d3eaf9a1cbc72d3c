package dev.holdfast.sql;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LayeringTest {
    private static final JavaClasses ENGINE =
            new ClassFileImporter()
                    .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                    .importPackages("dev.holdfast");

    @Test
    void eachModuleUsesOnlyThoseBelowIt() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("core")
                .definedBy("dev.holdfast.core..")
                .layer("catalog")
                .definedBy("dev.holdfast.catalog..")
                .layer("exec")
                .definedBy("dev.holdfast.exec..")
                .layer("sql")
                .definedBy(
                        "dev.holdfast",
                        "dev.holdfast.sql..",
                        "dev.holdfast.jdbc..",
                        "dev.holdfast.cli..")
                .whereLayer("sql")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("exec")
                .mayOnlyBeAccessedByLayers("sql")
                .whereLayer("catalog")
                .mayOnlyBeAccessedByLayers("exec", "sql")
                .check(ENGINE);
    }

    @Test
    void noPackageIsInACycle() {
        SlicesRuleDefinition.slices().matching("dev.(**)").should().beFreeOfCycles().check(ENGINE);
    }

    @Test
    void eachPartOfTheExecutorUsesOnlyThoseBeforeIt() {
        requireOrder(
                "exec",
                "expr",
                "io",
                "context",
                "query",
                "catalog",
                "constraint",
                "assertion",
                "write",
                "command",
                "dml",
                "load",
                "ddl",
                "explain",
                "transaction");
    }

    @Test
    void expressionsAndRowRulesNeedNoTableTransactionOrStore() {
        noClasses()
                .that()
                .resideInAPackage("dev.holdfast.exec.expr..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "..core.table..", "..core.txn..", "..core.store..", "..core.page..")
                .check(ENGINE);
    }

    @Test
    void theSyntaxTreeAndItsParserKnowNothingOfTheExecutor() {
        noClasses()
                .that()
                .resideInAnyPackage("..sql.lex..", "..sql.ast..", "..sql.parse..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.holdfast.exec..")
                .check(ENGINE);
    }

    @Test
    void theBinderRunsNoDdl() {
        noClasses()
                .that()
                .resideInAPackage("..sql.bind..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..sql.ddl..")
                .orShould()
                .dependOnClassesThat()
                .haveSimpleName("DdlContext")
                .check(ENGINE);
    }

    @Test
    void theFrontEndKnowsNoPagesSlotsOrLatches() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.holdfast",
                        "dev.holdfast.sql..",
                        "dev.holdfast.jdbc..",
                        "dev.holdfast.cli..")
                .should()
                .accessClassesThat()
                .resideInAnyPackage("..core.page..", "..core.index..", "..core.wal..")
                .check(ENGINE);
    }

    /** Some are written out for a quick start, and must keep up with their records. */
    @Test
    void theEqualsOfARecordReadsEveryComponent() {
        for (JavaClass type : ENGINE) {
            if (type.isRecord()) {
                Set<String> read = new HashSet<>();
                type.getMethod("equals", Object.class)
                        .getFieldAccesses()
                        .forEach(access -> read.add(access.getName()));
                if (!read.isEmpty()) {
                    for (RecordComponent component : type.reflect().getRecordComponents()) {
                        assertThat(read).as(type.getName()).contains(component.getName());
                    }
                }
            }
        }
    }

    @Test
    void onlyOnePackageTouchesRawMemory() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.holdfast.core.memory")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("net.openhft..", "sun.misc", "org.apache.arrow.memory.util")
                .check(ENGINE);
    }

    @Test
    void onlyTheCommandLineUsesItsOptionalLibraries() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.holdfast.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("picocli..", "org.jline..")
                .check(ENGINE);
    }

    private static void requireOrder(String module, String... parts) {
        String[] packages =
                Arrays.stream(parts)
                        .map(part -> "dev.holdfast." + module + "." + part + "..")
                        .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("dev.holdfast." + module + "..")
                .should()
                .resideOutsideOfPackages(packages)
                .check(ENGINE);
        for (int i = 0; i + 1 < packages.length; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(packages[i])
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Arrays.copyOfRange(packages, i + 1, packages.length))
                    .check(ENGINE);
        }
    }
}
