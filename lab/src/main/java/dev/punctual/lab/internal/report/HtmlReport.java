package dev.punctual.lab.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.punctual.cli.internal.TextTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** A self-contained HTML page: no script, and nothing to fetch. All text is escaped. */
public final class HtmlReport {
  /** A headline figure and what it measures. */
  public record Figure(String value, String label) {}

  private final String title;
  private final StringBuilder body = new StringBuilder();

  public HtmlReport(String title) {
    this.title = title;
    element("h1", title);
  }

  public HtmlReport heading(String text) {
    return element("h2", text);
  }

  public HtmlReport paragraph(String text) {
    return element("p", text);
  }

  /** A row of headline figures. */
  public HtmlReport figures(List<Figure> figures) {
    body.append("<div class=\"figures\">\n");
    for (Figure figure : figures) {
      body.append("<div>");
      element("b", figure.value()).element("span", figure.label());
      body.append("</div>\n");
    }
    body.append("</div>\n");
    return this;
  }

  public HtmlReport table(TextTable table) {
    body.append("<div class=\"table\"><table>\n");
    String tag = "th";
    for (List<String> row : table.rows()) {
      body.append("<tr>");
      for (String cell : row) {
        element(tag, cell);
      }
      body.append("</tr>\n");
      tag = "td";
    }
    body.append("</table></div>\n");
    return this;
  }

  public HtmlReport chart(Chart chart) {
    body.append(chart.toHtml());
    return this;
  }

  /** The page, to be saved as UTF-8. */
  public String toHtml() {
    return """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>%s</title>
        <style>
        %s</style>
        </head>
        <body>
        %s</body>
        </html>
        """
        .formatted(Html.escape(title), styleSheet(), body);
  }

  private HtmlReport element(String tag, String text) {
    body.append('<').append(tag).append('>').append(Html.escape(text));
    body.append("</").append(tag).append('>');
    return this;
  }

  private static String styleSheet() {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream("report.css"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
