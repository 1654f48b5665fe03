package dev.spillway.loadtests.generate;

import static java.nio.charset.StandardCharsets.UTF_16;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Writes a generated catalogue again in other forms, beside it. */
public final class Variants {
  private Variants() {}

  public static Path inUtf16(Path plain) throws IOException {
    Path wide = plain.resolveSibling("utf16.xml");
    try (BufferedReader in = Files.newBufferedReader(plain);
        Writer out = Files.newBufferedWriter(wide, UTF_16)) {
      out.append(in.readLine().replace("UTF-8", "UTF-16")).append('\n');
      in.transferTo(out);
    }
    return wide;
  }

  public static Path compressed(Path plain, String format) throws IOException {
    Path packed = plain.resolveSibling(plain.getFileName() + "." + format);
    try (OutputStream file = new BufferedOutputStream(Files.newOutputStream(packed));
        OutputStream out =
            format.equals(CompressorStreamFactory.XZ)
                ? new XZOutputStream(
                    file, new LZMA2Options(1)) // The usual level would take minutes.
                : new CompressorStreamFactory().createCompressorOutputStream(format, file)) {
      Files.copy(plain, out);
    }
    return packed;
  }

  /** One product in four has the country that the entity stands for. */
  public static Path withDoctype(Path plain) throws IOException {
    Path declared = plain.resolveSibling("doctype.xml");
    try (BufferedReader in = Files.newBufferedReader(plain);
        Writer out = Files.newBufferedWriter(declared)) {
      out.append(in.readLine()).append("\n<!DOCTYPE catalog [<!ENTITY swiss 'CH'>]>\n");
      for (String line; (line = in.readLine()) != null; ) {
        out.append(line.replace("<country>CH<", "<country>&swiss;<")).append('\n');
      }
    }
    return declared;
  }
}
