package dev.spillway.loadtests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** This module sees all the others, so their import rules are checked here. */
class ImportRulesTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(place -> !place.contains("jmh_generated"))
          .importPackages("dev.spillway");

  @ParameterizedTest
  @CsvSource({
    "common, common",
    "xml, xml common.api common.value common.file",
    "ingest, ingest xml common",
    "indexer, indexer common",
    "embedded, embedded common",
    "engine, engine ingest indexer embedded xml common",
    "console, console engine indexer ingest.request common",
    "cli, cli console engine ingest indexer embedded xml common"
  })
  void aModuleUsesOnlyWhatItMay(String module, String allowed) {
    String[] packages =
        Arrays.stream(allowed.split(" ", -1))
            .map(name -> "dev.spillway." + name + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("dev.spillway." + module + "..")
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAPackage("dev.spillway..")
                .and(JavaClass.Predicates.resideOutsideOfPackages(packages)))
        .check(ALL);
  }

  @Test
  void theCommandsRunNoJobThemselves() {
    noClasses()
        .that()
        .resideInAPackage("dev.spillway.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.spillway.ingest.job", "dev.spillway.ingest.send", "dev.spillway.ingest.cluster")
        .check(ALL);
  }

  @Test
  void onlyTheCommandsParseArgumentsAndChooseTheLogAndTheMetrics() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.spillway.cli..", "dev.spillway.loadtests..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("picocli..", "ch.qos.logback..", "io.micrometer..")
        .check(ALL);
  }

  @Test
  void onlyTheIndexerSpeaksSql() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.spillway.indexer..", "dev.spillway.loadtests..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.sql..", "org.jdbi..", "org.postgresql..")
        .check(ALL);
  }

  @Test
  void theLibrariesNeedNoKafka() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.spillway.xml..", "dev.spillway.common.value..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(ALL);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.spillway.(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(ALL)
        .isNotEmpty()
        .allSatisfy(
            type ->
                assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                    .as(type.getPackageName())
                    .isTrue());
  }
}
