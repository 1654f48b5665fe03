package dev.spillway.engine.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.kagkarlsson.scheduler.task.ExecutionComplete;
import com.github.kagkarlsson.scheduler.task.schedule.CronSchedule;
import com.github.kagkarlsson.scheduler.task.schedule.CronStyle;
import dev.spillway.common.failure.Failure;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          30 2 * * *     | Europe/Berlin       | 2027-03-27T01:30Z | 2027-03-28T01:30Z 2027-03-29T00:30Z
          30 2 * * *     | Europe/Berlin       | 2027-03-28T01:10Z | 2027-03-28T01:30Z 2027-03-29T00:30Z
          30 2 * * *     | Europe/Berlin       | 2027-10-30T00:30Z | 2027-10-31T00:30Z 2027-11-01T01:30Z
          30 2 * * *     | Europe/Berlin       | 2027-10-31T01:10Z | 2027-11-01T01:30Z
          0 * * * *      | Europe/Berlin       | 2027-10-30T23:30Z | 2027-10-31T00:00Z 2027-10-31T01:00Z 2027-10-31T02:00Z
          0 * * * *      | Europe/Berlin       | 2027-03-27T23:30Z | 2027-03-28T00:00Z 2027-03-28T01:00Z 2027-03-28T02:00Z
          0 0 * * *      | America/Santiago    | 2027-09-04T04:00Z | 2027-09-05T04:00Z 2027-09-06T03:00Z
          */20 9 * * MON | UTC                 | 2027-01-04T09:20:00.5Z | 2027-01-04T09:40Z 2027-01-11T09:00Z
          0 0 13 * 5     | UTC                 | 2027-01-09T00:00Z | 2027-01-13T00:00Z 2027-01-15T00:00Z
          0 0 * * 7      | UTC                 | 2027-01-01T00:00Z | 2027-01-03T00:00Z
          0 0 * * 0      | UTC                 | 2027-01-01T00:00Z | 2027-01-03T00:00Z
          0 0 29 2 *     | Asia/Kolkata        | 2027-01-01T00:00Z | 2028-02-28T18:30Z
          0 0 31 * *     | UTC                 | 2027-01-31T00:00Z | 2027-03-31T00:00Z 2027-05-31T00:00Z
          """)
  void theNextTimesAreThoseOfCron(String text, ZoneId zone, OffsetDateTime start, String expected) {
    Instant moment = start.toInstant();
    for (String time : expected.split(" ", -1)) {
      moment = new Cron(text, zone).after(moment);
      assertThat(moment).isEqualTo(OffsetDateTime.parse(time).toInstant());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Europe/Berlin", "America/New_York", "America/Havana", "Australia/Lord_Howe"})
  void aDailyScheduleFiresOnceOnEachDayOfAYear(ZoneId zone) {
    LocalDate first = LocalDate.of(2027, 1, 1);
    for (String text :
        List.of("0 0 * * *", "30 0 * * *", "30 1 * * *", "0 2 * * *", "15 2 * * *", "0 3 * * *")) {
      Cron cron = new Cron(text, zone);

      assertThat(
              Stream.iterate(
                      cron.after(first.atStartOfDay(zone).toInstant().minusSeconds(1)), cron::after)
                  .limit(365)
                  .map(time -> LocalDate.ofInstant(time, zone)))
          .as(text)
          .containsExactlyElementsOf(first.datesUntil(first.plusYears(1)).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-",
        "* * * *",
        "0 0 0 * * *",
        "60 * * * *",
        "0 24 * * *",
        "0 0 30 2 *",
        "*/0 * * * *",
        "a b c d e",
        "0 0 * * 8",
        "0 0 0 * *",
        "0 0 * 13 *",
        "0 0 * * JAN",
        "0 0 * * MO",
        "1,,2 * * * *",
        "1-2-3 * * * *",
        "99999999999 * * * *",
        "@reboot"
      })
  void whatNamesNoTimeIsRefused(String text) {
    assertThatThrownBy(() -> new Cron(text, ZoneOffset.UTC))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("minute, hour, day");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 3 * * SUN-THU         | 0 3 * * 0,1,2,3,4
          0 3 * * 7-4             | 0 3 * * 0,1,2,3,4
          0 3 * * fri-Sun         | 0 3 * * 5,6,0
          0 3 * * 5-7             | 0 3 * * 5,6,0
          0 3 * * 5-0             | 0 3 * * 5,6,0
          0 3 * * 0-7             | 0 3 * * *
          0 3 * * MON-SUN         | 0 3 * * *
          0 3 * * SUN-SUN         | 0 3 * * 0
          0 3 * * SAT-TUE/2       | 0 3 * * 6,1
          0 3 * * SUN-SAT/2       | 0 3 * * 0,2,4,6
          0 3 * * */7             | 0 3 * * 0
          0 3 ? * Monday,thurs    | 0 3 * * 1,4
          */60 * * * *            | 0 * * * *
          0-59/60 */24 * * *      | 0 0 * * *
          0 0 */31 */12 *         | 0 0 1 1 *
          50-10/10 22-2 * * *     | 0,10,50 0,1,2,22,23 * * *
          0 0 30-2 nov-FEB *      | 0 0 1,2,30,31 1,2,11,12 *
          05 9-17/4,23 * * *      | 5 9,13,17,23 * * *
          @Weekly                 | 0 0 * * 0
          5/20 */5 * * *          | 5/20 */5 * * *
          0 0 */2 * 1             | 0 0 */2 * 1
          0 0 */1 * 1             | 0 0 */1 * 1
          0 0 1-31 * MON          | 0 0 1-31 * MON
          0 0 1,15 */3 MON-FRI    | 0 0 1,15 */3 MON-FRI
          0 0 * * */2             | 0 0 * * */2
          0 0 * * 1/2             | 0 0 * * 1/2
          """)
  void aTextNamesTheTimesThatAnotherParserFindsInItsPlainForm(String text, String plain) {
    CronSchedule other = new CronSchedule(plain, ZoneOffset.UTC, CronStyle.UNIX);
    Cron cron = new Cron(text, ZoneOffset.UTC);
    Instant moment = Instant.parse("2027-01-01T00:00:00Z");
    for (int i = 0; i < 40; i++) {
      Instant expected = other.getNextExecutionTime(ExecutionComplete.simulatedSuccess(moment));
      moment = cron.after(moment);
      assertThat(moment).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */90 * * * *    | a step of 90 for the minute, which takes steps of 1 to 60
          0 */48 * * *    | a step of 48 for the hour
          0 0 * * SUN-THX | "THX" for the weekday, which is 0 to 7
          """)
  void aRefusalNamesTheFieldAndWhatItTakes(String text, String problem) {
    assertThatThrownBy(() -> new Cron(text, ZoneOffset.UTC)).hasMessageContaining(problem);
  }
}
