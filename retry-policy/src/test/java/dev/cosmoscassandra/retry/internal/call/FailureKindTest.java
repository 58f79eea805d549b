package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.DriverTimeoutException;
import com.datastax.oss.driver.api.core.NoNodeAvailableException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.ServerError;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import dev.cosmoscassandra.retry.internal.call.FailureKind.Verdict;
import dev.cosmoscassandra.retry.internal.cql.Repeatability;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FailureKindTest {
  private static final Map<Verdict, String> WORDS =
      Map.of(
          Verdict.RETRY, "Retry",
          Verdict.RETRY_A_FEW_TIMES, "8 tries",
          Verdict.OUTCOME_UNKNOWN, "Unknown",
          Verdict.RETHROW, "Fail");

  @Test
  void errorsAreToldApartByTypeAndWords() {
    assertThat(FailureKind.of(new OverloadedException(null, "Request rate is large")))
        .isEqualTo(FailureKind.THROTTLED);
    assertThat(FailureKind.of(new OverloadedException(null, "due to a transient service error.")))
        .isEqualTo(FailureKind.BUSY);
    assertThat(FailureKind.of(new NoNodeAvailableException())).isEqualTo(FailureKind.NOT_SENT);
    assertThat(FailureKind.of(new DriverTimeoutException("late"))).isEqualTo(FailureKind.TIMED_OUT);
    assertThat(FailureKind.of(new ServerError(null, "Internal error")))
        .isEqualTo(FailureKind.FAULT);
    assertThat(
            FailureKind.of(
                new ServerError(null, "Lightweight transactions are not implemented yet")))
        .isEqualTo(FailureKind.REJECTED);
    assertThat(FailureKind.of(new UnauthorizedException(null, "no")))
        .isEqualTo(FailureKind.REJECTED);
  }

  @Test
  void aPrepareIsRetriedAfterAnErrorThatCassandraWouldNotGiveIt() {
    String words = "Unexpected server error for a PREPARE queryERROR(Service unavailable)";
    assertThat(FailureKind.of(new IllegalStateException(words))).isEqualTo(FailureKind.CUT_OFF);
    assertThat(FailureKind.of(new IllegalStateException("Session is closed")))
        .isEqualTo(FailureKind.REJECTED);
  }

  @ParameterizedTest
  @EnumSource(FailureKind.class)
  void theDocsGiveTheSameDecisions(FailureKind failure) throws IOException {
    String name = "| " + failure.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " |";

    assertThat(Files.readAllLines(Path.of("../docs/errors.md")))
        .filteredOn(line -> line.toLowerCase(Locale.ROOT).startsWith(name))
        .singleElement()
        .asString()
        .endsWith(
            "| %s | %s | %s |"
                .formatted(
                    WORDS.get(failure.verdict(Repeatability.REPEATABLE, false)),
                    WORDS.get(failure.verdict(Repeatability.ACCUMULATING, false)),
                    WORDS.get(failure.verdict(Repeatability.ACCUMULATING, true))));
  }
}
