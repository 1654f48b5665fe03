package dev.spillway.loadtests.generate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A product catalogue of about 800 bytes a record, with typed fields, a list, and text that is not
 * ASCII.
 */
public final class Catalog {
  /** Stores every value; the origin goes to ExtendedData. */
  public static final String MAPPING =
      """
      name: catalog
      records:
        - path: /catalog/product
          category: product
          key: "@sku"
          name: name
          attributes:
            status: "@status"
            brand: brand
            price: {path: price, type: decimal}
            currency: price/@currency
            stock: {path: stock, type: integer}
            released: {path: released, type: date}
            fragile: {path: fragile, type: boolean}
            description: description
            tags: {path: tags/tag, many: true}
      """;

  private static final List<String> SYLLABLES =
      List.of(
          "ba", "do", "fe", "gi", "ho", "ju", "ke", "la", "mo", "nu", "pi", "ra", "sol", "te", "um",
          "vi", "wan", "yor", "çe", "ül");

  private final Random random;
  private final List<String> words = new ArrayList<>(List.of("Q&amp;A", "&lt;1kg"));

  public Catalog(long seed) {
    this.random = new Random(seed);
    while (words.size() < 20_000) {
      words.add(
          Stream.generate(() -> pick(SYLLABLES)).limit(random.nextInt(1, 5)).collect(joining()));
    }
  }

  public void write(Path file, int records) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<catalog supplier=\"example\">\n");
      for (int number = 0; number < records; number++) {
        out.write(product(number));
      }
      out.write("</catalog>\n");
    }
  }

  /** Writes products with keys drawn from so many, so that some repeat; one in 500 is damaged. */
  public void writeUntidy(OutputStream file, int records, int keys) throws IOException {
    try (Writer out = new BufferedWriter(new OutputStreamWriter(file, UTF_8))) {
      out.write("<catalog>\n");
      for (int number = 0; number < records; number++) {
        String product = product(random.nextInt(keys));
        out.write(
            switch (random.nextInt(1000)) {
              case 0 -> product.replace("<stock>", "<stock>about ");
              case 1 -> product.replace("<brand>", "<brand>Salt & ");
              default -> product;
            });
      }
      out.write("</catalog>\n");
    }
  }

  /** A catalogue of one product. */
  public String document(int number) {
    return "<catalog>\n" + product(number) + "</catalog>\n";
  }

  private String product(int number) {
    return String.format(
        Locale.ROOT,
        """
          <product sku="P%09d" status="%s">
            <name>%s</name>
            <brand>%s</brand>
            <price currency="%s">%s</price>
            <stock>%d</stock>
            <released>%s</released>
            <fragile>%b</fragile>
            <description>%s</description>
            <tags>%s</tags>
            <origin><city>%s</city><zip>%05d</zip><country>%s</country></origin>
          </product>
        """,
        number,
        pick(List.of("active", "retired", "draft")),
        text(4),
        pick(words.subList(0, 500)),
        pick(List.of("EUR", "USD", "CHF")),
        BigDecimal.valueOf(random.nextInt(1, 100_000), 2),
        random.nextInt(5000),
        LocalDate.of(2000, 1, 1).plusDays(random.nextInt(9800)),
        random.nextBoolean(),
        text(random.nextInt(30, 81)),
        Stream.generate(() -> "<tag>" + text(1) + "</tag>")
            .limit(random.nextInt(1, 6))
            .collect(joining()),
        text(1),
        random.nextInt(100_000),
        pick(List.of("DE", "US", "CH", "JP")));
  }

  private String text(int count) {
    return Stream.generate(() -> pick(words)).limit(count).collect(joining(" "));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
