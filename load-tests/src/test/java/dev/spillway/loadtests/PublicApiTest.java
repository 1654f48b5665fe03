package dev.spillway.loadtests;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What programs may rely on is what the manual names, and nothing in it leads to anything else. */
class PublicApiTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(place -> !place.contains("jmh_generated"))
          .importPackages("dev.spillway");

  @Test
  void theManualNamesThePackagesThatAreNotInternal() throws IOException {
    String page =
        Files.readString(Path.of(System.getProperty("project.root"), "docs", "libraries.md"));
    assertThat(
            ALL.stream()
                .map(JavaClass::getPackage)
                .filter(each -> !each.isAnnotatedWith(Internal.class))
                .map(JavaPackage::getName)
                .distinct())
        .containsExactlyInAnyOrderElementsOf(
            Pattern.compile("`(dev\\.spillway[a-z.]+)`")
                .matcher(page)
                .results()
                .map(found -> found.group(1))
                .collect(toSet()));
  }

  @Test
  void noPublicMemberNamesAnInternalType() {
    assertThat(
            ALL.stream()
                .filter(PublicApiTest::isPublic)
                .flatMap(type -> type.getMembers().stream())
                .filter(
                    member ->
                        member.getModifiers().contains(JavaModifier.PUBLIC)
                            && !member.getModifiers().contains(JavaModifier.SYNTHETIC)
                            && !member.isAnnotatedWith(Internal.class))
                .filter(
                    member ->
                        member.getAllInvolvedRawTypes().stream()
                            .map(JavaClass::getBaseComponentType)
                            .anyMatch(
                                type ->
                                    type.getName().startsWith("dev.spillway") && !isPublic(type)))
                .map(JavaMember::getFullName))
        .isEmpty();
  }

  private static boolean isPublic(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && !type.isAnnotatedWith(Internal.class)
        && !type.getPackage().isAnnotatedWith(Internal.class)
        && type.getEnclosingClass().map(PublicApiTest::isPublic).orElse(true);
  }
}
