package biofmu.scenario;

import biofmu.internal.Internal;

/** What a user asks to have derived from a reactor, on the command line or in a scenario file. */
@Internal
public sealed interface Derivation permits FilterChoice, PredictiveChoice {
}
