package dev.spillway.ingest.source.find;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.ingest.OwnSources;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.sevenz.SevenZArchiveEntry;
import org.apache.commons.compress.archivers.sevenz.SevenZMethod;
import org.apache.commons.compress.archivers.sevenz.SevenZOutputFile;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchivesTest {
  private static final Map<String, String> NAMESAKES =
      Map.of("Müller.xml", "<u/>", "Möller.xml", "<o/>");

  private final Path folder;
  private final OwnSources own;

  ArchivesTest(@TempDir Path folder) {
    this.folder = folder;
    this.own = new OwnSources(folder, Map.of());
  }

  @AfterEach
  void stop() throws IOException {
    own.close();
  }

  private String put(String name, byte[]... parts) throws IOException {
    try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
      for (byte[] part : parts) {
        out.write(part);
      }
    }
    return folder.resolve(name).toString();
  }

  private static byte[] tarGz(String encoding, boolean extended, Map<String, String> members)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar =
        new TarArchiveOutputStream(new GZIPOutputStream(bytes), encoding)) {
      tar.setAddPaxHeadersForNonAsciiNames(extended);
      for (Map.Entry<String, String> member : members.entrySet()) {
        TarArchiveEntry entry = new TarArchiveEntry(member.getKey());
        entry.setSize(member.getValue().length());
        tar.putArchiveEntry(entry);
        tar.write(member.getValue().getBytes(UTF_8));
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private String sevenZip(
      SevenZMethod method, Consumer<SevenZArchiveEntry> change, Map<String, String> members)
      throws IOException {
    Path file = Files.createTempDirectory(folder, "").resolve("feed.xml.7z");
    try (SevenZOutputFile archive = new SevenZOutputFile(file.toFile())) {
      archive.setContentCompression(method);
      for (Map.Entry<String, String> member : members.entrySet()) {
        SevenZArchiveEntry entry = new SevenZArchiveEntry();
        entry.setName(member.getKey());
        change.accept(entry);
        archive.putArchiveEntry(entry);
        archive.write(member.getValue().getBytes(UTF_8));
        archive.closeArchiveEntry();
      }
    }
    return file.toString();
  }

  private String sevenZip(Map<String, String> members) throws IOException {
    return sevenZip(SevenZMethod.LZMA2, entry -> {}, members);
  }

  @ParameterizedTest
  @CsvSource({"IBM437, false", "UTF-8, false", "UTF-8, true"})
  void namesInAZipAreReadWithOrWithoutAMarkOfTheirEncoding(Charset encoding, boolean marked)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
      zip.setEncoding(encoding.name());
      zip.setUseLanguageEncodingFlag(marked);
      for (Map.Entry<String, String> member : NAMESAKES.entrySet()) {
        zip.putArchiveEntry(new ZipArchiveEntry(member.getKey()));
        zip.write(member.getValue().getBytes(UTF_8));
        zip.closeArchiveEntry();
      }
    }
    String file = put("all.zip", bytes.toByteArray());

    assertThat(own.members(file)).isEqualTo(NAMESAKES);
    assertThat(own.text(file + "!/Möller.xml")).isEqualTo("<o/>");
  }

  @ParameterizedTest
  @CsvSource({"ISO-8859-1, false", "UTF-8, false", "UTF-8, true"})
  void soAreThoseInAPaddedTarGz(String encoding, boolean extended) throws IOException {
    String file = put("all.tgz", Arrays.copyOf(tarGz(encoding, extended, NAMESAKES), 10_240));

    assertThat(own.members(file)).isEqualTo(NAMESAKES);
  }

  @Test
  void aTarArchiveThatFollowsAnotherIsNotLost() throws IOException {
    String file =
        put(
            "both.tgz",
            tarGz("UTF-8", false, Map.of("a.xml", "<a/>")),
            tarGz("UTF-8", false, Map.of("b.xml", "<b/>")));

    assertThatThrownBy(() -> own.members(file))
        .hasMessageContainingAll("both.tgz", "more data follows the end", "--ignore-zeros");
  }

  @Test
  void eachXmlMemberOfA7zArchiveIsASource() throws IOException {
    String file =
        sevenZip(
            Map.of("x/Bücher.xml", "<b/>", "a", "<a/>", "_SUCCESS", "", "notes", "Some words."));

    assertThat(own.members(file)).isEqualTo(Map.of("a", "<a/>", "x/Bücher.xml", "<b/>"));
    assertThat(own.told).singleElement().asString().contains("passed over 2 files");
    assertThat(own.text(file + "!/x/Bücher.xml")).isEqualTo("<b/>");
    assertThat(own.list(Path.of(file).getParent().toString())).containsExactly("feed.xml.7z");
    assertThat(own.sources.jobsOf(new Found(file, file, ""), own.told::add))
        .containsExactly(file + "!/a", file + "!/x/Bücher.xml");
  }

  @Test
  void aMemberWithoutANameIsCalledAfterItsArchive() throws IOException {
    assertThat(own.members(sevenZip(Map.of("", "<a/>")))).containsOnlyKeys("feed.xml");
  }

  @Test
  void a7zArchiveHasTheBoundsOfAnyOther() throws IOException {
    String climbing = sevenZip(Map.of("../a.xml", "<a/>"));
    String link =
        sevenZip(
            SevenZMethod.COPY,
            entry -> {
              entry.setHasWindowsAttributes(true);
              entry.setWindowsAttributes(0xA1FF_8000);
            },
            Map.of("a.xml", "/etc/hostname"));
    String bomb =
        sevenZip(SevenZMethod.DEFLATE, entry -> {}, Map.of("a.xml", " ".repeat(70 << 20)));

    assertThatThrownBy(() -> own.members(climbing)).hasMessageContaining("no name inside it");
    assertThatThrownBy(() -> own.members(link)).hasMessageContaining("holds no XML");
    try (OwnSources strict =
        new OwnSources(folder, Map.of("SPILLWAY_LIMITS_ARCHIVE_RATIO", "10"))) {
      assertThatThrownBy(() -> strict.members(bomb)).hasMessageContaining("limits.archive_ratio");
    }
  }

  @Test
  void aDamaged7zArchiveIsNeverTakenForAWholeOne() throws IOException {
    byte[] whole =
        Files.readAllBytes(
            Path.of(sevenZip(SevenZMethod.COPY, entry -> {}, Map.of("a.xml", "<a>text</a>"))));
    byte[] altered = whole.clone();
    altered[36]++;

    for (byte[] damaged : List.of(altered, Arrays.copyOf(whole, whole.length - 5))) {
      String file = put("damaged" + damaged.length, damaged);
      assertThatThrownBy(() -> own.members(file)).hasMessageContaining("the archive is damaged");
    }
  }

  @Test
  void anEncrypted7zArchiveIsNamedAsSuch() throws IOException {
    Path file = folder.resolve("secret.7z");
    try (SevenZOutputFile archive = new SevenZOutputFile(file.toFile(), "word".toCharArray())) {
      SevenZArchiveEntry entry = new SevenZArchiveEntry();
      entry.setName("a.xml");
      archive.putArchiveEntry(entry);
      archive.write("<a/>".getBytes(UTF_8));
      archive.closeArchiveEntry();
    }

    assertThatThrownBy(() -> own.members(file.toString()))
        .hasMessage(file + ": the archive is encrypted\nUnpack it first.");
  }
}
