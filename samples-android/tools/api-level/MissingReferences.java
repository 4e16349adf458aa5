import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.codehaus.mojo.animal_sniffer.SignatureBuilder;
import org.codehaus.mojo.animal_sniffer.SignatureChecker;
import org.codehaus.mojo.animal_sniffer.logging.Logger;
import org.codehaus.mojo.animal_sniffer.logging.PrintWriterLogger;

/**
 * Prints each class in a jar with what it uses that neither the jar nor a platform has.
 *
 * <p>Usage: MissingReferences PLATFORM.signature PROGRAM.jar
 */
final class MissingReferences {
  private static final Pattern FINDING =
      Pattern.compile(
          "(?m)\\.jar:([^$\\s]+?)(?:\\$\\S*?)?\\.class\\S* (?:.*?: )?Undefined reference: (.*)$");

  public static void main(String[] arguments) throws IOException {
    File program = new File(arguments[1]);
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    Logger logger = new PrintWriterLogger(new PrintStream(log, true));

    // The Maven plugin would skip every call on the program's own classes, and so on what they
    // inherit from the platform. Adding them to the signature has those calls checked too.
    ByteArrayOutputStream known = new ByteArrayOutputStream();
    try (InputStream platform = new FileInputStream(arguments[0])) {
      SignatureBuilder builder = new SignatureBuilder(new InputStream[] {platform}, known, logger);
      builder.process(program);
      builder.close();
    }
    SignatureChecker checker =
        new SignatureChecker(new ByteArrayInputStream(known.toByteArray()), Set.of(), logger);
    checker.setSourcePath(List.of());
    checker.process(program);

    Set<String> findings = new TreeSet<>();
    for (String line : log.toString().split("\n")) {
      Matcher finding = FINDING.matcher(line);
      if (finding.find()) {
        findings.add(finding.group(1).replace('/', '.') + ": " + finding.group(2));
      } else if (line.startsWith("[ERROR]")) {
        findings.add(line);
      }
    }
    findings.forEach(System.out::println);
  }
}
