package dev.cosmoscassandra.retry.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The model allows the right contents and no others, and its histories reach every fault. */
class OracleTest {
  private static final RowKey KEY = new RowKey(1, 0);
  private static final Writes ROW = new Writes(KEY, 0, 0);
  private static final String UNKNOWN = "The outcome is unknown.";

  @Test
  void anAcknowledgedListIsNeitherLostNorDoubledNorReordered() {
    assertThat(allowed(done(ROW.setList(List.of(1, 2))), done(ROW.append(3))))
        .containsExactly(list(1, 2, 3))
        .doesNotContain(list(1, 2, 1, 2, 3), list(1, 2), List.of());
  }

  @Test
  void anUnknownWriteTakesEffectAtMostOnceAndAFailedOneNever() {
    assertThat(allowed(unknown(ROW.append(1)), rejected(ROW.append(2)), done(ROW.append(3))))
        .containsExactlyInAnyOrder(list(1, 3), list(3));
    assertThat(allowed(done(ROW.count(1)), unknown(ROW.count(3))))
        .containsExactlyInAnyOrder(List.of("(1, 0) n=1"), List.of("(1, 0) n=4"));
  }

  @Test
  void aTruncateNeverErasesWhatCameAfterIt() {
    assertThat(allowed(done(ROW.append(1)), unknown(Writes.truncate()), done(ROW.append(2))))
        .containsExactlyInAnyOrder(list(2), list(1, 2));
  }

  @Test
  void anAcknowledgedIndexProvesThatAnUnknownAppendTookEffect() {
    assertThat(allowed(unknown(ROW.append(1)), done(ROW.setAt(0, 2)))).containsExactly(list(2));
  }

  @Test
  void theUsersWriteTimeBeatsTheOrderOfSubmissionButNotATruncate() {
    Outcome newer = done(new Writes(KEY, 5, 20).setValue(1));
    Outcome older = done(new Writes(KEY, 0, 10).setValue(2));
    assertThat(allowed(newer, older))
        .containsExactly(List.of("(1, 0) v=1 ttl 5 at 20 l=[] s=[] m={}"));
    assertThat(allowed(newer, done(Writes.truncate()), older))
        .containsExactly(List.of("(1, 0) v=2 at 10 l=[] s=[] m={}"));
  }

  @Test
  void anUnknownBatchCanBeCutShortOnlyBetweenPartitions() {
    Throwable unknown = new CosmosCassandraException(UNKNOWN, null);
    Write neighbour = new Writes(new RowKey(1, 1), 0, 0).append(2);
    Write stranger = new Writes(new RowKey(2, 0), 0, 0).append(2);
    assertThat(allowed(outcome(List.of(ROW.append(1), neighbour), false, unknown)))
        .hasSize(2)
        .doesNotContain(list(1));
    assertThat(allowed(outcome(List.of(ROW.append(1), stranger), true, unknown)))
        .hasSize(4)
        .contains(list(1));
  }

  @Test
  void anotherAccountStaysEmpty() {
    assertThat(Oracle.allowed(Account.B, List.of(done(ROW.insert(1))))).containsExactly(List.of());
  }

  @Test
  void aWriteMayFailOnlyForAGoodReason() {
    Throwable throttled = new CosmosCassandraException(UNKNOWN, new OverloadedException(null));
    assertThat(List.of(unknown(ROW.append(1)), rejected(ROW.deleteAt(0))))
        .allMatch(outcome -> outcome.isJustified(false));
    assertThat(
            List.of(
                unknown(ROW.insert(1)), rejected(ROW.insert(1)), outcome(ROW.count(1), throttled)))
        .noneMatch(outcome -> outcome.isJustified(true));
  }

  @Test
  void theSeedsOfEveryBuildMeetEveryMishapAndKindOfWrite() {
    List<Step> steps =
        LongStream.rangeClosed(1, ModelIT.USUAL_SEEDS)
            .boxed()
            .flatMap(seed -> HistoryGenerator.generate(seed).steps().stream())
            .toList();
    assertThat(steps).extracting(Step::mishap).containsAll(EnumSet.allOf(Mishap.class));
    assertThat(steps)
        .flatMap(Step::writes)
        .extracting(Write::kind)
        .containsAll(EnumSet.allOf(Write.Kind.class));
    assertThat(steps).extracting(Step::then).contains(Step.Then.CLOSE);
  }

  private static Set<List<String>> allowed(Outcome... outcomes) {
    return Oracle.allowed(Account.A, List.of(outcomes));
  }

  private static List<String> list(Integer... elements) {
    return List.of("(1, 0) v= l=" + List.of(elements) + " s=[] m={}");
  }

  private static Outcome done(Write write) {
    return outcome(write, null);
  }

  private static Outcome unknown(Write write) {
    return outcome(write, new CosmosCassandraException(UNKNOWN, null));
  }

  private static Outcome rejected(Write write) {
    return outcome(write, new InvalidQueryException(null, "No"));
  }

  private static Outcome outcome(Write write, Throwable error) {
    return outcome(List.of(write), false, error);
  }

  private static Outcome outcome(List<Write> writes, boolean spansPartitions, Throwable error) {
    Step step =
        new Step(
            1,
            Account.A,
            writes,
            spansPartitions,
            Step.Form.SIMPLE,
            Mishap.NONE,
            CqlError.WRITE_TIMEOUT,
            Step.Then.GO_ON);
    return new Outcome(step, false, error);
  }
}
