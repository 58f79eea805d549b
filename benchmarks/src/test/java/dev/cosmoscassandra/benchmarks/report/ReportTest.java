package dev.cosmoscassandra.benchmarks.report;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.RATIO;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class ReportTest {
  private static final List<Second> SERIES =
      List.of(new Second(1, 100, 200, 30, 10), new Second(0.5, 100, 25, 5, 0));

  @Test
  void eachMeterIsJudgedAgainstTheTarget() {
    assertThat(MarkdownTable.of(List.of(used("window", 0.9499), used("bucket", 0.95))))
        .isEqualTo(
            """
            | Work | Client | Figure | Target | bucket | window |
            |---|---|---|---|---|---|
            | Writes | Ours | used | ≥ 95% | 95.00% met | 94.99% MISSED |
            """);
  }

  @Test
  void aGoodMedianDoesNotHideARepeatThatMissed() {
    assertThat(
            MarkdownTable.of(
                List.of(used("bucket", 0.99), used("bucket", 0.5), used("bucket", 0.97))))
        .contains("97.00% (50.00% to 99.00%) MISSED in 1 of 3");
  }

  @Test
  void whatCouldNotBeMeasuredMissesItsTarget() {
    assertThat(MarkdownTable.line(used("bucket", Double.NaN))).endsWith("used none MISSED");
  }

  @Test
  void aRangeCanBeMissedOnEitherSide() {
    assertThat(List.of(0.94, 1.0, 1.06))
        .map(value -> new Figure("rate", value, PERCENT).between(0.95, 1.05).missed())
        .containsExactly(true, false, true);
  }

  @Test
  void targetsArePrintedWithoutTrailingZeros() {
    Figure figure = new Figure("ratio", 1, RATIO);

    assertThat(figure.atMost(1.1).targetText()).isEqualTo("≤ 1.1");
    assertThat(figure.between(1.05, 100).targetText()).isEqualTo("1.05 to 100");
  }

  @Test
  void theMedianOfAnEvenCountLiesBetweenTheMiddleTwo() {
    assertThat(Figure.median(9, 1, 4, 2)).isEqualTo(3);
  }

  @Test
  void aFailureHasARowOfItsOwn() {
    assertThat(MarkdownTable.of(List.of(peer("bucket", "failed: a|b"), peer("window", ""))))
        .endsWith("| outcome |  | failed: a\\|b | finished |\n");
  }

  @Test
  void aJobsLastLineHasTheBudgetUsedBothWays() {
    assertThat(SeriesCsv.of(List.of(used("bucket", 1))))
        .endsWith("writes,\"Writes\",bucket,\"Ours\",1,1.500,100,25.0,5,0,0.9000,1.5000\n");
  }

  @Test
  void theChartIsWellFormedAndSaysWhoWasStopped() throws Exception {
    String svg = Chart.of(List.of(used("bucket", 1), peer("bucket", "stopped after 3 s")));

    Document chart =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(svg)));

    assertThat(chart.getDocumentElement().getTextContent())
        .contains("Ours", "<A & B>", "10 refused, stopped", "Writes", "bucket meter");
  }

  @Test
  void panelsShareOneScaleWithServedAboveTheAxisAndRefusedBelow() {
    List<Second> half = List.of(new Second(1, 100, 100, 15, 15));
    Result slower = new Result("writes", "Writes", "window", "Ours", 1, "", List.of(), half);

    // The axis is at y = 136; 200 RU is 56 above it, and 30 refusals would be 30 below.
    assertThat(Chart.of(List.of(used("bucket", 1), slower)))
        .contains("M56 136V80.0H231.0V129.0H406.0V136Z", "M432 136V108.0H607.0V136Z")
        .contains("M56 136V146.0H231.0V136.0H406.0V136Z", "M432 136V151.0H607.0V136Z");
  }

  @Test
  void theFastestPeerUnderTheSameMeterIsTheOneToBeat() {
    Result ours = timed("Ours", "bucket", 20);
    List<Result> peers =
        List.of(timed("A", "bucket", 60), timed("B", "bucket", 15), timed("B", "window", 5));

    assertThat(PeerComparison.of(ours, peers).map(MarkdownTable::line).orElseThrow())
        .endsWith("speed against the fastest peer 0.75× MISSED");
    assertThat(PeerComparison.of(ours, List.of(peer("bucket", "failed")))).isEmpty();
  }

  private static Result timed(String client, String meter, double seconds) {
    Figure time = new Figure(PeerComparison.TIME, seconds, Figure.Unit.SECONDS);
    return new Result("writes", "Writes", meter, client, 1, "", List.of(time), SERIES);
  }

  private static Result used(String meter, double share) {
    Figure figure = new Figure("used", share, PERCENT).atLeast(0.95);
    return new Result("writes", "Writes", meter, "Ours", 1, "", List.of(figure), SERIES);
  }

  private static Result peer(String meter, String problem) {
    return new Result("writes", "Writes", meter, "<A & B>", 1, problem, List.of(), SERIES);
  }
}
