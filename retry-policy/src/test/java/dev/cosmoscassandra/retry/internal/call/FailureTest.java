package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.DriverTimeoutException;
import com.datastax.oss.driver.api.core.NoNodeAvailableException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.ServerError;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import dev.cosmoscassandra.retry.internal.call.Failure.Verdict;
import dev.cosmoscassandra.retry.internal.cql.Traits.Effect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FailureTest {
  private static final Map<Verdict, String> WORDS =
      Map.of(
          Verdict.RETRY, "Retry",
          Verdict.RETRY_A_FEW_TIMES, "8 tries",
          Verdict.OUTCOME_UNKNOWN, "Unknown",
          Verdict.RETHROW, "Fail");

  @Test
  void errorsAreToldApartByTypeAndWords() {
    assertThat(Failure.of(new OverloadedException(null, "Request rate is large")))
        .isEqualTo(Failure.THROTTLED);
    assertThat(Failure.of(new OverloadedException(null, "due to a transient service error.")))
        .isEqualTo(Failure.BUSY);
    assertThat(Failure.of(new NoNodeAvailableException())).isEqualTo(Failure.NOT_SENT);
    assertThat(Failure.of(new DriverTimeoutException("late"))).isEqualTo(Failure.TIMED_OUT);
    assertThat(Failure.of(new ServerError(null, "Internal error"))).isEqualTo(Failure.FAULT);
    assertThat(
            Failure.of(new ServerError(null, "Lightweight transactions are not implemented yet")))
        .isEqualTo(Failure.REJECTED);
    assertThat(Failure.of(new UnauthorizedException(null, "no"))).isEqualTo(Failure.REJECTED);
  }

  @Test
  void aPrepareIsRetriedAfterAnErrorThatCassandraWouldNotGiveIt() {
    String words = "Unexpected server error for a PREPARE queryERROR(Service unavailable)";
    assertThat(Failure.of(new IllegalStateException(words))).isEqualTo(Failure.CUT_OFF);
    assertThat(Failure.of(new IllegalStateException("Session is closed")))
        .isEqualTo(Failure.REJECTED);
  }

  @ParameterizedTest
  @EnumSource(Failure.class)
  void theDocsGiveTheSameDecisions(Failure failure) throws IOException {
    String name = "| " + failure.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " |";

    assertThat(Files.readAllLines(Path.of("../docs/errors.md")))
        .filteredOn(line -> line.toLowerCase(Locale.ROOT).startsWith(name))
        .singleElement()
        .asString()
        .endsWith(
            "| %s | %s | %s |"
                .formatted(
                    WORDS.get(failure.verdict(Effect.REPEATABLE)),
                    WORDS.get(failure.verdict(Effect.ONCE)),
                    WORDS.get(failure.verdict(Effect.ONCE_ACROSS_PARTITIONS))));
  }
}
