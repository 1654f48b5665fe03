package dev.spillway.common.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class RecArrayTest {
  private static final Undefined UNDEFINED = Undefined.VALUE;

  private final RecArray people = RecArray.create("name", "age");

  RecArrayTest() {
    people.addRecord(List.of("bo", 30));
    people.addRecord(List.of("Cy", 4L));
    people.addRecord(List.of("al", 30));
  }

  @Test
  void positionsCountFromOne() {
    assertThat(people.get(1).get(1)).isEqualTo("bo");
    assertThat(people.isColumn("age")).isEqualTo(2);
    assertThat(people.isColumn("absent")).isZero();
    assertThat(people.columnToList(0)).isEmpty();
    assertThatThrownBy(() -> people.get(0)).isInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void missingValuesAreUndefinedAndExtraOnesAreIgnored() {
    assertThat(people.addRecord(List.of("di"))).isEqualTo(4);
    people.addRecord(List.of("ed", 1, "extra"));
    assertThat(people.getRecord(4)).containsExactly("di", UNDEFINED);
    assertThat(people.getRecord(5)).containsExactly("ed", 1);
  }

  @Test
  void changesToFieldsShowInRecordsThatWereTakenEarlier() {
    Record first = people.get(1);
    assertThat(people.addFields(List.of("town", "age"))).isEqualTo(2);
    assertThat(people.renameField("name", "age")).isFalse();
    assertThat(people.renameField("name", "who")).isTrue();
    assertThat(people.dropField("age")).isTrue();
    assertThat(people.dropField("age")).isFalse();
    assertThat(first).isEqualTo(Record.create(List.of("who", "town"), List.of("bo")));
  }

  @Test
  void aDroppedRecordKeepsItsFields() {
    Record dropped = people.get(3);
    assertThat(people.dropRecords(2, 4)).isFalse();
    assertThat(people.allocate(2)).isEqualTo(2);
    people.dropField(1);
    assertThat(dropped.get("name")).isEqualTo("al");
  }

  @Test
  void insertingPastTheEndFillsTheGap() {
    people.insertRecordAt(Record.create(List.of("other"), List.of("zo")), 5);
    people.insertRecordAt(List.of("first"), 1);
    assertThat(people.columnToList("name"))
        .contains(List.of("first", "bo", "Cy", "al", UNDEFINED, "zo"));
  }

  @Test
  void settingARecordOutOfRangeChangesNothing() {
    RecArray before = people.copy();
    assertThat(people.setRecord(List.of("x"), 4)).isEmpty();
    assertThat(people).isEqualTo(before);
    people.setRecord(List.of("x"), 3);
    assertThat(people.getRecord(3)).containsExactly("x", UNDEFINED);
    assertThat(before.getRecord(3)).containsExactly("al", 30);
  }

  @Test
  void sortsByNamesAndSignedPositions() {
    assertThat(people.sort("name").columnToList(1)).contains(List.of("Cy", "al", "bo"));
    assertThat(people.sort(List.of(1), true).columnToList(1)).contains(List.of("al", "bo", "Cy"));
    assertThat(people.sort("age", -1).columnToList(1)).contains(List.of("Cy", "bo", "al"));
    assertThatThrownBy(() -> people.sort("absent")).hasMessageContaining("absent");
  }

  @Test
  void undefinedAndErrorAreDistinct() {
    Assoc assoc = new Assoc().put("nothing", null).put(List.of(7, 1), new ErrorValue(5));
    assertThat(assoc.isKey("nothing")).isTrue();
    assertThat(Values.isDefined(assoc.get("nothing"))).isFalse();
    assertThat(Values.isError(assoc.get("nothing"))).isFalse();
    assertThat(Values.isDefined(assoc.get(List.of(7, 1)))).isTrue();
    assertThat(ValueType.of(assoc.get(List.of(7, 1)))).isEqualTo(ValueType.ERROR);
    assertThatThrownBy(() -> assoc.put("thread", Thread.currentThread()))
        .hasMessageContaining("not a type of value");
  }
}
