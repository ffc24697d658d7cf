package biofmu.export.fmi;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.internal.Resources;
import biofmu.model.Component;
import biofmu.scenario.ReferenceCase;
import biofmu.scenario.ReferenceFiles;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** An FMU's reference result, as the layered standard fmi-ls-ref 1.0.0-alpha.1 lays it down. */
@Internal
public final class ReferenceResult {
    private static final String STANDARD = "org.fmi-standard.fmi-ls-ref";
    private static final String FOLDER = "extra/" + STANDARD + "/";
    private static final String EXPERIMENTS = "reference.exp";
    private static final String ABSENCE = "documentation/no-reference.txt";

    private ReferenceResult() {
    }

    /** What the files depend on beside the component, for the FMU's build key. */
    public static String identity(Component component) {
        return ReferenceCase.text(component) + template();
    }

    /** Runs the component and adds the files, or a note of why the run failed. */
    public static void addTo(Archive archive, Component component) {
        ReferenceFiles files;
        try {
            files = ReferenceCase.run(component);
        } catch (InputException e) {
            archive.add(ABSENCE, component.name() + ".fmu has no reference result, because its default experiment "
                    + "fails: " + e.getMessage() + "\n");
            return;
        }
        archive.add(FOLDER + "fmi-ls-manifest.xml", manifest(component.name(), files));
        archive.add(FOLDER + EXPERIMENTS, experiments(component.name(), files));
        files.texts().forEach((ending, text) -> {
            if (!ReferenceFiles.OPTIONS.equals(ending)) {
                archive.add(FOLDER + "reference" + ending, text);
            }
        });
        archive.add("documentation/fmi-ls-ref.txt", instructions(files));
    }

    /** Why the FMU lacks its reference result, if that is for a failed run. */
    public static Optional<String> absence(byte[] fmu) {
        return Optional.ofNullable(Archive.read(fmu).get(ABSENCE))
                .map(note -> new String(note, StandardCharsets.UTF_8).strip());
    }

    /** How the result came about and how to compare with it, as plain text. */
    public static String instructions(ReferenceFiles files) {
        return template().formatted(Numbers.exact(files.stop()), Numbers.exact(files.scenario().step()),
                Numbers.exact(ReferenceFiles.TOLERANCE));
    }

    private static String template() {
        return Resources.text(ReferenceResult.class, "reference.txt");
    }

    private static String manifest(String name, ReferenceFiles files) {
        Xml root = new Xml("fmiReferences").with("xmlns:fmi-ls", "http://fmi-standard.org/fmi-ls-manifest")
                .with("fmi-ls:fmi-ls-name", STANDARD).with("fmi-ls:fmi-ls-version", "1.0.0-alpha.1")
                .with("fmi-ls:fmi-ls-description",
                        "Layered Standard providing information on related files included in an FMU.");
        related(root, "application/x-ma-ls-experiments", EXPERIMENTS, "experiment/smoke-test",
                "The reference run of " + name);
        related(root, "text/csv", "reference" + ReferenceFiles.RESULT, "result",
                "Simulated outputs, from a solver that the FMU does not contain");
        if (files.texts().containsKey(ReferenceFiles.INPUTS)) {
            related(root, "text/csv", "reference" + ReferenceFiles.INPUTS, "other", "Synthetic inputs of that run");
        }
        related(root, "text/plain", "../../documentation/fmi-ls-ref.txt", "document", "How to repeat and judge it");
        return root.document();
    }

    private static void related(Xml root, String type, String source, String role, String description) {
        root.add("Related").with("type", type).with("source", source).with("role", role)
                .with("description", description);
    }

    private static String experiments(String name, ReferenceFiles files) {
        boolean driven = files.texts().containsKey(ReferenceFiles.INPUTS);
        Xml root = new Xml("Experiments").with("name", name);
        Xml experiment = root.add("Experiment").with("name", "reference")
                .with("description", driven ? "Synthetic input steps" : "Every input at its start value")
                .with("startTime", 0).with("stopTime", files.stop()).with("tolerance", ReferenceFiles.TOLERANCE)
                .with("stepSize", files.scenario().step());
        if (driven) {
            experiment.add("Stimuli").with("type", "text/csv").with("source", "reference" + ReferenceFiles.INPUTS);
        }
        experiment.add("References").with("type", "text/csv").with("source", "reference" + ReferenceFiles.RESULT);
        return root.document();
    }
}
