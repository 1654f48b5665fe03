package dev.spillway.loadtests.generate;

import static dev.spillway.loadtests.generate.Vocabulary.escaped;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;

/** Products of about 800 bytes, with typed fields, a list, and text that is not ASCII. */
public final class Catalog implements Generator {
  /** The mapping into the category {@code product}; the origin goes to ExtendedData. */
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

  private static final String PRODUCT =
      """
        <product sku="%s" status="%s">
          <name>%s</name>
          <brand>%s</brand>
          <price currency="%s">%s</price>
          <stock>%s</stock>
          <released>%s</released>
          <fragile>%s</fragile>
          <description>%s</description>
          <tags><tag>%s</tag></tags>
          <origin><city>%s</city><zip>%s</zip><country>%s</country></origin>
        </product>
      """;

  private final Vocabulary words;

  private final int dearerEvery;

  public Catalog(long seed) {
    this(seed, Integer.MAX_VALUE);
  }

  /** The same products, of which one in so many costs one more. */
  public Catalog(long seed, int dearerEvery) {
    this.dearerEvery = dearerEvery;
    this.words = new Vocabulary(seed);
  }

  @Override
  public String root() {
    return "catalog";
  }

  @Override
  public Made record(int number) {
    List<String> values =
        List.of(
            "P" + Vocabulary.padded(number, 9),
            words.pick(List.of("active", "retired", "draft")),
            words.text(4),
            words.commonWord(),
            words.pick(List.of("EUR", "USD", "CHF")),
            words
                .price()
                .add(BigDecimal.valueOf((number + 1) % dearerEvery == 0 ? 1 : 0))
                .toString(),
            Integer.toString(words.between(0, 5000)),
            words.date().toString(),
            words.pick(List.of("true", "false")),
            words.text(words.between(30, 81)),
            words.text(words.between(1, 6)).replace(' ', ','),
            words.text(1),
            Vocabulary.padded(words.between(0, 100_000), 5),
            words.pick(List.of("DE", "US", "CH", "JP")));
    return new Made(
        PRODUCT.formatted(
            values.stream().map(value -> escaped(value).replace(",", "</tag><tag>")).toArray()),
        String.join("|", values));
  }

  @Override
  public String mapping(String name) {
    return MAPPING
        .replace("name: catalog", "name: " + name)
        .replace("category: product", "category: " + name);
  }

  @Override
  public String stored(String name) {
    return """
        select concat_ws('|', key, status, name, brand, currency, price, stock, to_char(released, 'YYYY-MM-DD'), fragile::text, p.description,
          array_to_string(tags, ','), extended_data #>> '{origin,city}', extended_data #>> '{origin,zip}', extended_data #>> '{origin,country}')
        from category.%s p join spillway.node on id = node_id
        """
        .formatted(name);
  }

  /** Writes products with keys drawn from so many, so that some repeat; one in 500 is damaged. */
  public void writeUntidy(OutputStream file, int records, int keys) throws IOException {
    try (Writer out = new BufferedWriter(new OutputStreamWriter(file, UTF_8))) {
      out.write("<catalog>\n");
      for (int number = 0; number < records; number++) {
        String product = record(words.between(0, keys)).xml();
        out.write(
            switch (words.between(0, 1000)) {
              case 0 -> product.replace("<stock>", "<stock>about ");
              case 1 -> product.replace("<brand>", "<brand>Salt & ");
              default -> product;
            });
      }
      out.write("</catalog>\n");
    }
  }
}
