package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.JobRules;
import dev.spillway.indexer.database.Database;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallJobsTest {
  private static final String KEYED =
      "records: [{path: item, category: keyed, key: '@k', attributes: {v: ., idle: absent}}]";
  private static final String KEYLESS =
      "records: [{path: item, category: keyless, attributes: {v: .}}]";
  private static final String JOBS =
      "select (to_jsonb(job) - 'submitted' - 'known' - 'touched' - 'finished' - 'plan_id')::text, finished is not null from spillway.job order by job_order";
  private static final String NODES =
      "select key, origin, job_order, created_order, parent_id, coalesce(a.v, b.v) from spillway.node left join category.keyed a on a.node_id = id left join category.keyless b on b.node_id = id where collection is not null order by 1, 2";

  @Test
  void jobsThatAreStoredAsOneBatchLeaveWhatTheyWouldOneByOne(@TempDir Path folder)
      throws Exception {
    User together = run(folder.resolve("together"), true);
    User apart = run(folder.resolve("apart"), false);

    assertThat(together.rows(JOBS)).hasSize(12).isEqualTo(apart.rows(JOBS));
    assertThat(together.rows(NODES)).hasSize(7).isEqualTo(apart.rows(NODES));
    // Only a job that is stored by itself keeps this count.
    assertThat(together.rows("select count(*) from spillway.job_tally where name = 'numbered:'"))
        .containsExactly("[3]");
    String warnings =
        "select job_id, name from spillway.job_tally where count = 0 or name like 'root%' order by 1, 2";
    assertThat(together.rows(warnings)).isNotEmpty().isEqualTo(apart.rows(warnings));
  }

  private static User run(Path folder, boolean together) throws Exception {
    User user = User.withServices(Files.createDirectory(folder));
    try (Database database = user.database()) {
      Courier courier = new Courier(database, new Random(1));
      courier.sendWhole();
      submit(courier, KEYED, "<item k='a'>1</item>");
      courier.deliverWhole(false);
      courier.sendWhole();
      submit(courier, KEYLESS, "<item>1</item>");
      courier.deliverWhole(false);

      courier.sendWhole();
      for (String items :
          List.of(
              "<item k='a'>1</item>",
              "<item k='a'>2</item><item k='b'>1</item>",
              "<item k='b'>1</item>",
              "<item k='b'>3</item><item k='c'>1</item>",
              "<item k='a'>4</item>",
              "<item k='d'>&</item><item k='e'>1</item>")) {
        submit(courier, KEYED, items);
      }
      for (String items :
          List.of("<item>1</item>", "<item>2</item>", "<item>3</item>", "<item>2</item>")) {
        submit(courier, KEYLESS, items);
      }
      courier.deliverWhole(together);
    }
    return user;
  }

  private static void submit(Courier courier, String mapping, String items)
      throws InterruptedException {
    courier.submit("<list>" + items + "</list>", mapping, JobRules.plain(10));
  }
}
