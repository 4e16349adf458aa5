package dev.punctual.lab.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Series;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class HtmlReportTest {
  @Test
  void textStaysText() {
    String name = "<script>\"&";
    String html =
        new HtmlReport(name)
            .heading(name)
            .paragraph(name)
            .figures(List.of(new HtmlReport.Figure(name, name)))
            .table(new TextTable(name).add(name))
            .chart(new Chart(name, name).line(name, new Series().add(1, 1)))
            .toHtml();

    assertThat(html).contains("&lt;script&gt;&quot;&amp;").doesNotContain("<script", "http");
  }

  @Test
  void pointsLandWhereTheAxesSay() {
    Series series = new Series().add(0, 0).add(5, 10).add(7, Double.NaN).add(10, 99);

    assertThat(new Chart("", "").upTo(20).line("", series).toHtml())
        .contains("d=\"M52.0 210.0h0L497.0 110.0M942.0 10.0h0\"", ">20</text>", ">10 s</text>");
  }

  @Test
  void millionPointsMakeASmallChartThatKeepsItsPeak() {
    Series series = new Series();
    for (int i = 0; i < 1_000_000; i++) {
      series.add(i / 1000.0, i == 123_457 ? 100 : i % 7);
    }
    String html = new Chart("", "").upTo(100).line("", series).toHtml();

    assertThat(html).hasSizeLessThan(40_000).contains(" 10.0V");
  }

  @Test
  void emptyChartHasNoBrokenNumbers() {
    assertThat(new Chart("", "").area("", new Series()).dots("", new Series()).toHtml())
        .contains("</svg>")
        .doesNotContain("NaN", "Infinity");
  }

  @Test
  void oneMissIsNotRoundedAway() {
    assertThat(TextTable.percent(0.9999)).isEqualTo("99.9%");
    assertThat(TextTable.percent(1)).isEqualTo("100.0%");
  }

  @Test
  void outputIsTheSameInEveryLocale() {
    String here = sample();
    Locale original = Locale.getDefault();
    try {
      for (String tag : List.of("de-DE", "ar-EG")) {
        Locale.setDefault(Locale.forLanguageTag(tag));
        assertThat(sample()).isEqualTo(here);
      }
    } finally {
      Locale.setDefault(original);
    }
  }

  private static String sample() {
    return new HtmlReport("")
        .table(new TextTable("share").add(TextTable.percent(0.1234)))
        .chart(new Chart("", "").area("", new Series().add(0.5, 0.25).add(1.5, 0.75)))
        .toHtml();
  }
}
