package biofmu.export.ssp;

import biofmu.export.c.CSource;
import biofmu.export.c.FmuLayout;
import biofmu.export.fmi.Archive;
import biofmu.export.fmi.ModelDescription;
import biofmu.export.fmi.Xml;
import biofmu.internal.Internal;
import biofmu.internal.Release;
import biofmu.model.Component;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import biofmu.scenario.Instance;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import biofmu.scenario.SensorLog;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A scenario as an SSP package: one flat system, the FMUs with their own defaults, and a parameter set each. FMI 2
 * goes with SSP 1.0, and FMI 3 with SSP 2.0, which has the same namespaces.
 */
@Internal
public final class SspPackage {
    private static final String SSP = "http://ssp-standard.org/SSP1/";

    private final Scenario scenario;
    private final int fmiMajor;
    private final List<Instance> instances;
    private final List<Scenario.Connection> connections;
    private final Archive archive = new Archive();

    private SspPackage(Scenario scenario, int fmiMajor) {
        this.scenario = scenario;
        this.fmiMajor = fmiMajor;
        instances = new ArrayList<>(scenario.instances());
        connections = new ArrayList<>(scenario.connections());
        List<Port> fed = SignalSource.inputs(scenario);
        if (!fed.isEmpty()) {
            String name = unused("signals", instances.stream().map(Instance::name).toList());
            Component source = SignalSource.of(scenario, "ScenarioSignals");
            instances.add(new Instance(name, source, source, List.of()));
            fed.forEach(input -> connections.add(
                    new Scenario.Connection(new Port(name, SignalSource.output(scenario, input)), input)));
        }
    }

    /** Packs the scenario; {@code fmu} gives a component's FMU of this major version. */
    public static byte[] bytes(Scenario scenario, int fmiMajor, Function<Component, byte[]> fmu) {
        return new SspPackage(scenario.wired(), fmiMajor).pack(fmu);
    }

    private byte[] pack(Function<Component, byte[]> fmu) {
        Xml root = new Xml("ssd:SystemStructureDescription").with("xmlns:ssd", SSP + "SystemStructureDescription")
                .with("xmlns:ssc", SSP + "SystemStructureCommon")
                .with("xmlns:oms", "https://raw.githubusercontent.com/OpenModelica/OMSimulator/master/schema/oms.xsd")
                .with("xmlns:osp", "http://opensimulationplatform.com/SSP/OSPAnnotations")
                .with("xmlns:biofmu", "urn:biofmu:ssp:1").with("version", version())
                .with("name", identifier(scenario.name())).with("description", scenario.description())
                .with("generationTool", "BioFMU " + Release.VERSION);
        Xml system = root.add("ssd:System").with("name", "root");
        // Two Java files may give their components one name, so FMUs are told apart by their content.
        Map<String, String> files = new HashMap<>();
        system.addList("ssd:Elements", instances, (list, instance) -> element(list, instance,
                files.computeIfAbsent(guid(exported(instance)), guid -> {
                    String file = unused(instance.original().name(), files.values());
                    archive.add("resources/" + file + ".fmu", fmu.apply(exported(instance)));
                    return file;
                })));
        system.addList("ssd:Connections", connections, (list, wire) -> list.add("ssd:Connection")
                .with("startElement", wire.from().instance()).with("startConnector", wire.from().variable())
                .with("endElement", wire.to().instance()).with("endConnector", wire.to().variable()));
        masterSettings(system.add("ssd:Annotations"));
        root.addUnits("ssd:Units", "ssc:", instances.stream().flatMap(this::connectors).map(Variable::unit));
        root.add("ssd:DefaultExperiment").with("startTime", 0).with("stopTime", scenario.steps() * scenario.step())
                .add("ssd:Annotations").add("ssc:Annotation").with("type", "com.opensimulationplatform")
                .add("osp:Algorithm").add("osp:FixedStepAlgorithm").with("baseStepSize", scenario.step());
        archive.add("SystemStructure.ssd", root.document());
        return archive.bytes("");
    }

    private String version() {
        return fmiMajor == 2 ? "1.0" : "2.0";
    }

    private String guid(Component component) {
        var layout = new FmuLayout(component);
        return ModelDescription.of(layout, fmiMajor).guid(new CSource(layout, fmiMajor));
    }

    /** The history for late readings is sized by the default samplePeriod, so that must be the scenario's. */
    private static Component exported(Instance instance) {
        Component original = instance.original();
        return instance.changed().contains(Component.SAMPLE_PERIOD)
                && SensorLog.sensors(original).stream().anyMatch(sensor -> SensorLog.hasAge(original, sensor))
                ? original.with(Map.of(Component.SAMPLE_PERIOD,
                        instance.component().variable(Component.SAMPLE_PERIOD).start())) : original;
    }

    /** SSP allows any name for the description, but OMSimulator 2.1 aborts unless it is an identifier. */
    private static String identifier(String name) {
        String plain = Normalizer.normalize(name, Normalizer.Form.NFD).replaceAll("\\p{M}", "").replaceAll("\\W", "_");
        return plain.matches("[A-Za-z].*") ? plain : "system_" + plain;
    }

    /**
     * SSP says nothing of the master, so each tool reads the step from an annotation of its own. OMSimulator 3 reads
     * the attributes of SimulationInformation, and 2.1 the element inside it.
     */
    private void masterSettings(Xml annotations) {
        annotations.add("ssc:Annotation").with("type", "org.openmodelica").add("oms:Annotations")
                .add("oms:SimulationInformation").with("name", "oms_ma_default").with("method", "oms_ma")
                .with("fixedStepSize", scenario.step()).with("relativeTolerance", ModelDescription.TOLERANCE)
                .add("oms:FixedStepMaster").with("description", "oms-ma")
                .with("stepSize", scenario.step()).with("absoluteTolerance", ModelDescription.TOLERANCE)
                .with("relativeTolerance", ModelDescription.TOLERANCE);
        annotations.add("ssc:Annotation").with("type", "biofmu").add("biofmu:Master").with("stepSize", scenario.step())
                .with("coupling", scenario.coupling().name().toLowerCase(Locale.ROOT));
    }

    private void element(Xml list, Instance instance, String fmu) {
        Xml element = list.add("ssd:Component").with("name", instance.name())
                .with("type", "application/x-fmu-sharedlibrary").with("source", "resources/" + fmu + ".fmu")
                .with("implementation", "CoSimulation");
        element.addList("ssd:Connectors", connectors(instance).toList(), (connectors, variable) -> typed(
                connectors.add("ssd:Connector").with("name", variable.name())
                        .with("kind", ModelDescription.causality(variable)), "ssc:", variable));
        if (!changedParameters(instance).isEmpty()) {
            // The number keeps names that differ only in case apart on Windows.
            String file = "resources/" + (instances.indexOf(instance) + 1) + "-" + instance.name() + ".ssv";
            element.add("ssd:ParameterBindings").add("ssd:ParameterBinding").with("source", file);
            archive.add(file, parameterSet(instance));
        }
    }

    private static List<Variable> changedParameters(Instance instance) {
        return instance.changed().stream().map(instance.component()::variable)
                .filter(variable -> variable.role() == Role.PARAMETER).toList();
    }

    private String parameterSet(Instance instance) {
        List<Variable> changed = changedParameters(instance);
        Xml set = new Xml("ssv:ParameterSet").with("xmlns:ssv", SSP + "SystemStructureParameterValues")
                .with("xmlns:ssc", SSP + "SystemStructureCommon").with("version", version())
                .with("name", instance.name());
        set.addList("ssv:Parameters", changed, (list, variable) -> typed(list.add("ssv:Parameter")
                .with("name", variable.name()).with("description", variable.meaning()), "ssv:", variable)
                .with("value", variable.format(variable.start())));
        set.addUnits("ssv:Units", "ssc:", changed.stream().map(Variable::unit));
        return set.document();
    }

    private Xml typed(Xml parent, String prefix, Variable variable) {
        return parent.add(prefix + ModelDescription.typeName(variable, fmiMajor))
                .withIf(variable.type() == Type.REAL && variable.unit() != Unit.NONE, "unit", variable.unit());
    }

    /** A free input gets no connector: FMPy's runner would wire it to whichever source it found last. */
    private Stream<Variable> connectors(Instance instance) {
        return instance.component().variables().stream().filter(variable -> variable.role() == Role.INPUT
                ? connections.stream().anyMatch(wire -> wire.to().equals(new Port(instance.name(), variable.name())))
                : variable.isOutput() || instance.changed().contains(variable.name()));
    }

    private static String unused(String wanted, Collection<String> taken) {
        return IntStream.iterate(1, n -> n + 1).mapToObj(n -> n == 1 ? wanted : wanted + n)
                .filter(name -> taken.stream().noneMatch(name::equalsIgnoreCase)).findFirst().orElseThrow();
    }
}
