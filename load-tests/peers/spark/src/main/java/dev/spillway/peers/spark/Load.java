package dev.spillway.peers.spark;

import java.util.Properties;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/** All cores, a given schema, no web UI, and large rewritten batches. */
public final class Load {
  private static final String SCHEMA =
      """
      _sku string, _status string, name string, brand string,
      price struct<_VALUE: decimal(12, 2), _currency: string>, stock bigint, released date,
      fragile boolean, description string, tags struct<tag: array<string>>,
      origin struct<city: string, zip: string, country: string>
      """;

  private Load() {}

  /** Takes the file and the JDBC URL; the password is in PGPASSWORD. */
  public static void main(String[] arguments) {
    Properties jdbc = new Properties();
    jdbc.setProperty("password", System.getenv("PGPASSWORD"));
    jdbc.setProperty("reWriteBatchedInserts", "true");
    jdbc.setProperty("batchsize", "5000");
    SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.log.level", "WARN")
            .getOrCreate();
    spark
        .read()
        .format("xml")
        .option("rowTag", "product")
        .schema(SCHEMA)
        .load(arguments[0])
        .selectExpr(
            "_sku as sku",
            "name",
            "_status as status",
            "brand",
            "price._VALUE as price",
            "price._currency as currency",
            "stock",
            "released",
            "fragile",
            "description",
            "tags.tag as tags",
            "origin.*")
        .write()
        .mode(SaveMode.Append)
        .jdbc(arguments[1], "peer", jdbc);
    spark.stop();
  }
}
