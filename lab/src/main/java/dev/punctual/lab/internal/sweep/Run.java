package dev.punctual.lab.internal.sweep;

import dev.punctual.ConnectionOptions;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Load;
import dev.punctual.lab.internal.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** One simulation of a draw. */
public final class Run {
  /** The spell of heavy loss, from the last change. It ends 10 s before the run's last 5 s. */
  static final int SPELL_FROM_SECONDS = 3;

  static final int SPELL_TO_SECONDS = 15;

  /** Other flows start this far apart, so that they do not move in step. */
  private static final double STAGGER_SECONDS = 0.013;

  private final Draw draw;
  private final Lineup lineup;
  private final Simulation simulation;
  private final List<Flow> ours = new ArrayList<>();
  private final List<Flow> staying = new ArrayList<>();
  private final List<Load> others = new ArrayList<>();

  /** Sets a run up, at time 0. */
  public Run(Draw draw, Lineup lineup) {
    this.draw = draw;
    this.lineup = lineup;
    simulation = new Simulation(forwardLink(), draw.network().backward(), draw.runSeed());
    // First, so that their random streams are the same in every lineup.
    for (int i = 0; i < draw.others().flows(); i++) {
      others.add(addOther(draw.others().startSecond() + i * STAGGER_SECONDS));
    }
    draw.calls().all().forEach(this::add);
  }

  /** Runs a draw to its end and measures it. */
  public static Measures measure(Draw draw, Lineup lineup) {
    return Measures.of(new Run(draw, lineup).finish());
  }

  /** Runs until the last block that is judged has had its time. */
  public Run finish() {
    simulation.runUntil(draw.toSecond() + draw.media().longestDeadline().toMillis() / 1e3);
    return this;
  }

  public Draw draw() {
    return draw;
  }

  public Lineup lineup() {
    return lineup;
  }

  public Simulation simulation() {
    return simulation;
  }

  /** Our flows, those that leave included. */
  public List<Flow> ours() {
    return List.copyOf(ours);
  }

  public List<Flow> staying() {
    return List.copyOf(staying);
  }

  /** The draw's other traffic. */
  public List<Load> others() {
    return List.copyOf(others);
  }

  static double sum(List<? extends Load> loads, ToDoubleFunction<Traffic> figure) {
    return loads.stream().map(Load::traffic).mapToDouble(figure).sum();
  }

  private LinkSpec forwardLink() {
    LinkSpec link = draw.network().forward();
    if (lineup != Lineup.HEAVY_LOSS) {
      return link;
    }
    double usual = link.lossFraction(0);
    return link.loss(
        Schedule.of(usual)
            .from(draw.lastChangeSecond() + SPELL_FROM_SECONDS, draw.heavyLoss())
            .from(draw.lastChangeSecond() + SPELL_TO_SECONDS, usual));
  }

  private void add(Calls.Call call) {
    if (lineup == Lineup.TCP) {
      simulation.add(draw.others().longTcp().between(call.startSecond(), call.leaveSecond()));
      return;
    }
    boolean audioAlone = lineup == Lineup.DEFAULT_AUDIO || lineup == Lineup.CLASSIC_AUDIO;
    Profile profile = lineup.usesDefaultProfile() ? Profile.DEFAULT : Profile.CLASSIC;
    FlowSpec spec = FlowSpec.sending(draw.media().sources(call.leaveSecond(), audioAlone));
    if (draw.hasTwoPaths() && lineup.usesDefaultProfile() && ours.isEmpty()) {
      spec.alsoThroughSameLink();
    }
    Flow flow =
        simulation.add(
            draw.feedback()
                .applyTo(spec, options(draw.media(), profile).l4s(hasL4sQueue()))
                .startAt(call.startSecond()));
    ours.add(flow);
    if (call.stays()) {
      staying.add(flow);
    } else {
      flow.sender().at(call.leaveSecond(), flow.sender()::close);
      flow.receiver().at(call.leaveSecond(), flow.receiver()::close);
    }
  }

  private boolean hasL4sQueue() {
    return draw.network().bottleneck() == Network.Bottleneck.DUAL_QUEUE;
  }

  private Load addOther(double startSecond) {
    Others others = draw.others();
    double link = draw.lowestBitsPerSecond();
    double forGood = Double.POSITIVE_INFINITY;
    if (others.isTcp()) {
      return simulation.add(others.tcp(link).between(startSecond, forGood));
    }
    if (others.kind() == Others.Kind.UDP) {
      return simulation.addUdp(others.lowestBitsPerSecond(link), startSecond, forGood);
    }
    Media media = others.classicMedia();
    return simulation.add(
        FlowSpec.sending(media.sources(forGood, /* audioAlone= */ false))
            .options(options(media, Profile.CLASSIC).build())
            .startAt(startSecond));
  }

  private static ConnectionOptions.Builder options(Media media, Profile profile) {
    return ConnectionOptions.builder().rateLimits(media.limits()).congestionProfile(profile);
  }
}
