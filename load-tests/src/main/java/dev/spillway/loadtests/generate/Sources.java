package dev.spillway.loadtests.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Puts generated records into documents. */
public final class Sources {
  private Sources() {}

  /** Writes and closes a document of so many records, and returns what should be stored of it. */
  public static Digest write(Generator generator, int records, OutputStream to) throws IOException {
    Digest digest = new Digest();
    try (OutputStream out = new BufferedOutputStream(to, 1 << 16)) {
      out.write(
          ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<" + generator.root() + ">\n")
              .getBytes(UTF_8));
      for (int number = 0; number < records; number++) {
        Generator.Made made = generator.record(number);
        out.write(made.xml().getBytes(UTF_8));
        digest.add(made.values());
      }
      out.write(("</" + generator.root() + ">\n").getBytes(UTF_8));
    }
    return digest;
  }

  /** Makes a document of one record, and adds what should be stored of it to a digest. */
  public static byte[] document(Generator generator, int number, Digest digest) {
    Generator.Made made = generator.record(number);
    digest.add(made.values());
    return "<%1$s>%2$s</%1$s>".formatted(generator.root(), made.xml()).getBytes(UTF_8);
  }
}
