package dev.spillway.loadtests.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads one huge element in each of its forms, and files that are made to exhaust a parser. */
@Command(
    name = "extremes",
    description =
        "Load huge elements and hostile files under a heap of 512 MB, and check what comes of them.",
    showDefaultValues = true)
public final class ExtremesRun implements Callable<Integer> {
  /** Of a length that base64 encodes without padding. */
  private static final byte[] BLOCK = "Spillway é🙂 0123456".repeat(43_692).getBytes(UTF_8);

  private static final String MAPPING =
      "records: [{path: i, category: i, key: '@k', attributes: {text: {path: text, type: file}, packed: {path: packed, type: file, encoding: base64}}}]";

  @Option(
      names = "--megabytes",
      description = "The size of the huge element; an attribute or comment has half.")
  int megabytes = 2048;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Files.writeString(bench.file("m.yaml"), MAPPING);
      int blocks = (int) (((long) megabytes << 20) / BLOCK.length + 1);
      huge(bench, "text", "<text>|</text>", BLOCK, blocks);
      huge(bench, "CDATA", "<text><![CDATA[|]]></text>", BLOCK, blocks);
      huge(bench, "base64", "<packed>|</packed>", Base64.getMimeEncoder().encode(BLOCK), blocks);

      String bomb =
          IntStream.range(1, 12)
              .mapToObj(i -> "<!ENTITY e%d '%s'>".formatted(i, ("&e" + (i - 1) + ";").repeat(10)))
              .collect(joining());
      hostile(
          bench,
          "entity bomb",
          "<!DOCTYPE l [<!ENTITY e0 'ha'>" + bomb + "]><l><i k='1'>&e11;|</i>",
          BLOCK,
          0,
          1);
      hostile(
          bench,
          "2,000,000 nested elements",
          "<l><i k='1'>" + "<a>".repeat(2_000_000) + "|</i>",
          "</a>".getBytes(UTF_8),
          2_000_000,
          1);
      hostile(bench, "huge attribute", "<l><i k='1' a='|'/>", BLOCK, blocks / 2, 1);
      hostile(bench, "huge comment in a record", "<l><i k='1'><!--|--></i>", BLOCK, blocks / 2, 0);
      hostile(bench, "huge comment between records", "<l><!--|-->", BLOCK, blocks / 2, 0);
      hostile(
          bench,
          "5,000,000 honest entity references",
          "<!DOCTYPE l [<!ENTITY e 'noun'>]><l>|",
          ("<i k='1'>" + "&e;".repeat(1000) + "</i>").getBytes(UTF_8),
          5000,
          0);
    }
    return 0;
  }

  private static void huge(Bench bench, String name, String form, byte[] block, int blocks)
      throws IOException, InterruptedException, SQLException {
    double seconds = load(bench, "<l><i k='" + name + "'>" + form + "</i>", block, blocks, 0);
    String id = bench.sql("select id from spillway.node where key = '" + name + "'");
    bench.spillway("node", "content", id, form.contains("packed") ? "packed" : "text");
    MessageDigest expected = BlobRef.digest();
    IntStream.range(0, blocks).forEach(i -> expected.update(BLOCK));
    try (InputStream content = Files.newInputStream(bench.lastOutput())) {
      BlobRef got = BlobRef.copy(content, OutputStream.nullOutputStream());
      if (!got.sha256().equals(HexFormat.of().formatHex(expected.digest()))) {
        throw new IllegalStateException(name + " came back as " + got);
      }
      Say.line(
          "%s: %,d bytes loaded in %.1f s, and came back with the right SHA-256",
          name, got.size(), seconds);
    }
  }

  private static void hostile(
      Bench bench, String name, String form, byte[] block, int blocks, int rejects)
      throws IOException, InterruptedException, SQLException {
    double seconds =
        load(bench, form, block, blocks, rejects == 0 ? ExitStatus.OK : ExitStatus.REJECTS);
    String rejected =
        bench.sql("select rejected from spillway.job order by job_order desc limit 1");
    if (!rejected.equals(String.valueOf(rejects))) {
      throw new IllegalStateException(name + " had " + rejected + " rejects");
    }
    Say.line("%s: %s in %.1f s", name, rejects == 0 ? "loaded" : "rejected alone", seconds);
  }

  /** Loads the form with so many blocks in the place of its "|", and a good record after it. */
  private static double load(Bench bench, String form, byte[] block, int blocks, int status)
      throws IOException, InterruptedException {
    Path xml = bench.file("extreme.xml");
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(xml))) {
      out.write(form.substring(0, form.indexOf('|')).getBytes(UTF_8));
      for (int i = 0; i < blocks; i++) {
        out.write(block);
      }
      out.write((form.substring(form.indexOf('|') + 1) + "<i k='good'/></l>").getBytes(UTF_8));
    }
    return bench.spillway(
        status, "load", xml.toString(), "--mapping", bench.file("m.yaml").toString());
  }
}
