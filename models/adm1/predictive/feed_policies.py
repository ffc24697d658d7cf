"""The ways to set the feed that the study compares."""

from feed_loop import DELAY, HOUR, Block, Law, Policy, Start, Values

# Found by tune_pi.py.
FOR_STARCH = {"setPoint": 7.096, "kp": 944.3, "ki": 39.03, "bias": 17.85}
FOR_ALL = {"setPoint": 6.93, "kp": 114.4, "ki": 0.1109, "bias": 87.53}


def uncontrolled(start: Start, plant: Block) -> Law:
    return lambda offer, readings: {"Q": offer}


def pi(gains: Values) -> Policy:
    def policy(start: Start, plant: Block) -> Law:
        controller = start("PiController", {"samplePeriod": HOUR, "tOn": 0, "antiWindup": True, "errorScale": -1,
                                            **gains})

        def law(offer: float, readings: Values) -> Values:
            controller.set({"y": readings["pH"], "Dmax": offer})
            controller.step(HOUR)
            return {"Q": controller["u"]}

        return law

    return policy


def plan(controller: Block, offer: float, known: Values) -> dict[str, float]:
    controller.set({**known, "Qmax": offer})
    controller.step(HOUR)
    return {name: controller[name] for name in ("Q", "converged")}


def inputs(block: Block) -> list[str]:
    return [name for name, variable in block.variables.items() if variable.causality == "input"]


def with_true_states(start: Start, plant: Block) -> Law:
    """It is told the feed's present strength too, but neither the future nor the plant's kinetics."""
    controller = start("Adm1Throttle", {})
    known = [name for name in inputs(controller) if name in plant.variables]
    return lambda offer, readings: plan(controller, offer, {name: plant[name] for name in known})


def with_filter(start: Start, plant: Block) -> Law:
    kalman, controller = start("Adm1FeedFilter", {"age_VFA": DELAY * HOUR}), start("Adm1Throttle", {})
    estimated = [name for name in inputs(controller) if f"{name}Hat" in kalman.variables]

    def law(offer: float, readings: Values) -> Values:
        # The estimate shows after a step. A short one lets the filter predict the hour under the new flow.
        kalman.set({**readings, "valid_VFA": "VFA" in readings})
        kalman.step(1)
        answer = plan(controller, offer, {name: kalman[f"{name}Hat"] for name in estimated})
        kalman.set({"Q": answer["Q"]})
        kalman.step(HOUR - 1)
        return answer | {name: kalman[name] for name in ("X_ch_inHat", "X_pr_inHat")}

    return law


POLICIES: dict[str, Policy] = {
    "none": uncontrolled,
    "predictive, true states": with_true_states,
    "predictive, filter": with_filter,
    "PI, tuned for starch": pi(FOR_STARCH),
    "PI, tuned for all": pi(FOR_ALL),
}
# These read no sensor, so one seed does for them.
NOISELESS = (uncontrolled, with_true_states)
