package dev.punctual.desktop.internal;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The boundaries between modules and packages. This module is the one that sees them all. */
class BoundariesTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.punctual");

  private static final String GCC = "dev.punctual.gcc..";
  private static final String DTP = "dev.punctual.dtp..";
  private static final String LAB = "dev.punctual.lab..";
  private static final String CLI = "dev.punctual.cli..";
  private static final String DESKTOP = "dev.punctual.desktop..";
  private static final String ENGINE = "dev.punctual.internal.engine";
  private static final String BRIDGE = "dev.punctual.internal.kwik..";
  private static final String[] WITHOUT_IO = {
    GCC,
    DTP,
    ENGINE + "..",
    "dev.punctual.internal.wire..",
    "dev.punctual.internal.http3..",
    "dev.punctual.internal.webtransport..",
    "dev.punctual.lab.internal.link..",
    "dev.punctual.lab.internal.sim.."
  };

  private static final Pattern THREAD_SOCKET_OR_CLOCK =
      Pattern.compile(
          "java\\.(lang\\.Thread|util\\.Timer|util\\.Date|time\\.Clock|time\\.\\w+\\.now"
              + "|lang\\.System\\.(nanoTime|currentTimeMillis)|lang\\.Object\\.wait"
              + "|net\\.|nio\\.channels\\.|util\\.concurrent\\.(?!atomic\\.|TimeUnit\\.(?!sleep))).*");
  private static final Pattern REFLECTION =
      Pattern.compile(
          "java\\.lang\\.(reflect\\.|Class\\.(forName|getDeclared|get(Field|Method|Constructor))"
              + "|invoke\\.MethodHandles\\.privateLookupIn).*|sun\\..*");

  @Test
  void gccAndDtpDependOnNothing() {
    for (String module : List.of(GCC, DTP)) {
      classes()
          .that()
          .resideInAPackage(module)
          .should()
          .onlyDependOnClassesThat()
          .resideInAnyPackage(module, "java..", "org.jspecify..")
          .check(ALL);
    }
  }

  @Test
  void protocolLogicHasNoThreadsSocketsOrClocks() {
    noClasses()
        .that()
        .resideInAnyPackage(WITHOUT_IO)
        .should()
        .accessTargetWhere(
            describe("is a thread, socket or clock", use -> targets(use, THREAD_SOCKET_OR_CLOCK)))
        .check(ALL);
  }

  @Test
  void thatRuleRecognisesThreadsSocketsAndClocks() {
    assertThat(
            ALL.stream()
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(use -> targets(use, THREAD_SOCKET_OR_CLOCK))
                .map(use -> use.getTargetOwner().getSimpleName() + "." + use.getName()))
        .contains("Thread.start", "DatagramChannel.send", "System.nanoTime", "Instant.now");
  }

  @Test
  void engineFoldersDependOnlyOnThoseBelow() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("engine")
        .definedBy(ENGINE)
        .layer("report")
        .definedBy(ENGINE + ".report")
        .layer("path")
        .definedBy(ENGINE + ".path")
        .layer("timestamps")
        .definedBy(ENGINE + ".timestamps")
        .layer("mtu")
        .definedBy(ENGINE + ".mtu")
        .layer("recovery")
        .definedBy(ENGINE + ".recovery")
        .whereLayer("report")
        .mayOnlyAccessLayers("path", "timestamps", "mtu", "recovery")
        .whereLayer("path")
        .mayOnlyAccessLayers("timestamps", "mtu", "recovery")
        .whereLayer("timestamps")
        .mayOnlyAccessLayers("recovery")
        .whereLayer("mtu")
        .mayOnlyAccessLayers("recovery")
        .whereLayer("recovery")
        .mayNotAccessAnyLayer()
        .ignoreDependency(
            resideInAPackage(ENGINE + ".report"), nameMatching(".*\\.Engine(Listener|Observer)"))
        .check(ALL);
  }

  @Test
  void engineShowsOnlyItsFrontDoorAndItsFigures() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ENGINE + "..")
        .should()
        .dependOnClassesThat(
            resideInAPackage(ENGINE + ".*")
                .and(
                    nameMatching(".*\\.(Counters|Deliveries|Estimate|Outcomes.*|RoundTrip)")
                        .negate()))
        .check(ALL);
  }

  @Test
  void theSdksSocketsStayBehindTheirSeam() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.punctual", "dev.punctual.internal..")
        .and()
        .resideOutsideOfPackage("dev.punctual.internal.socket..")
        .and()
        .doNotHaveSimpleName("PathSpec") // It only hands the application's channel on.
        .should()
        .dependOnClassesThat(nameMatching("java\\.nio\\.channels\\.(DatagramChannel|Selector)"))
        .check(ALL);
  }

  @Test
  void kwikStaysBehindTheBridge() {
    noClasses()
        .that()
        .resideOutsideOfPackage(BRIDGE)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("tech.kwik..")
        .check(ALL);
  }

  @Test
  void redisAndMetricsReachOnlyServers() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.punctual.relay..", "dev.punctual.desktop.internal.relay")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("redis..", "io.micrometer..")
        .check(ALL);
  }

  @Test
  void reflectionIsInOneClassOfTheBridge() {
    List<String> reflecting =
        ALL.stream()
            .filter(
                type ->
                    type.getAccessesFromSelf().stream().anyMatch(use -> targets(use, REFLECTION)))
            .map(type -> type.getName().replaceFirst("\\$.*", ""))
            .distinct()
            .toList();

    assertThat(reflecting).singleElement().asString().startsWith("dev.punctual.internal.kwik.");
  }

  @Test
  void samplesAndTheirOptionsUseOnlyPublicApi() {
    noClasses()
        .that()
        .resideInAnyPackage(DESKTOP, CLI)
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.punctual..internal..")
                .and(describe("are another module's", resideInAnyPackage(CLI, DESKTOP).negate())))
        .check(ALL);
  }

  @Test
  void optionsKnowNoCommandAndTheLabKnowsNoSample() {
    noClasses()
        .that()
        .resideInAPackage(CLI)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(LAB, DESKTOP)
        .check(ALL);
    noClasses()
        .that()
        .resideInAPackage(LAB)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(DESKTOP)
        .check(ALL);
  }

  @Test
  void labsModelsKnowNothingOfItsCommands() {
    String[] commands = {
      "dev.punctual.lab",
      "dev.punctual.lab.internal.command",
      "dev.punctual.lab.internal.blocks",
      "dev.punctual.lab.internal.soak",
      "picocli.."
    };
    noClasses()
        .that()
        .resideInAPackage(LAB)
        .and()
        .resideOutsideOfPackages(commands)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(commands)
        .check(ALL);
  }

  @Test
  void labExportsOnlyWhatTheSamplesNeedAndTheyExportNothing() {
    assertThat(
            ALL.that(resideInAnyPackage(CLI, LAB, DESKTOP)).stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .map(JavaClass::getName))
        .containsExactlyInAnyOrder("dev.punctual.lab.LabCommands", "dev.punctual.lab.WarmUp");
  }

  @Test
  void publicSignaturesShowOnlyPublicTypes() {
    List<String> signatures = new ArrayList<>();
    for (JavaClass type : ALL) {
      if (!type.getPackageName().contains(".internal") && isVisible(type)) {
        Class<?> loaded = type.reflect();
        signatures.add(loaded.toGenericString() + " extends " + loaded.getGenericSuperclass());
        signatures.add(loaded + " implements " + List.of(loaded.getGenericInterfaces()));
        type.getMembers().stream()
            .filter(member -> isVisible(member.getModifiers()))
            .forEach(member -> signatures.add(signature(member)));
      }
    }

    assertThat(signatures).anyMatch(signature -> signature.contains("Connection.send("));
    assertThat(signatures)
        .filteredOn(
            signature ->
                signature.matches(".*(\\.internal\\.|tech\\.kwik|com\\.lmax|org\\.jitsi).*"))
        .isEmpty();
  }

  private static String signature(JavaMember member) {
    return member.reflect() instanceof Executable code
        ? code.toGenericString()
        : ((Field) member.reflect()).toGenericString();
  }

  private static boolean targets(JavaAccess<?> use, Pattern names) {
    return names.matcher(use.getTarget().getFullName()).matches();
  }

  private static boolean isVisible(JavaClass type) {
    return isVisible(type.getModifiers())
        && type.getEnclosingClass().map(BoundariesTest::isVisible).orElse(true);
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
  }
}
