/* fuzz_states FIRST_SEED COUNT CASE OTHER_CASE: gives an FMU foreign, damaged and forged saved states.
 *
 * The first two kinds must be refused. A forged state has changed words and a repaired checksum: it may be taken, and
 * is then read and stepped. Prints how many forged states were refused, taken, and stepped. */
#include "fuzz.h"

/* The words that fmu/core/biofmu_saved_state.h puts before the values. */
enum { TOTAL_WORD = 2, HEADER_WORDS = 14 };

static void put_word(Saved saved, size_t index, uint64_t word) {
    for (size_t i = 0; i < 8; i++) ((unsigned char *)saved.bytes)[8 * index + i] = (unsigned char)(word >> 8 * i);
}

/* Cut, or padded with zeros. */
static Saved resized(Saved saved, size_t size) {
    const Saved copy = {calloc(size ? size : 1, 1), size};
    memcpy(copy.bytes, saved.bytes, size < saved.size ? size : saved.size);
    return copy;
}

static void refuse(Run *run, Saved saved, const char *reason) {
    REQUIRE(restore(run, saved) == FMI(Error) && strstr(run->message, reason));
    free(saved.bytes);
}

static void offer_foreign(Run *run, const char *other_case) {
    Fmu *other = open_fmu(other_case);
    void *state = NULL;
    Run stranger;
    start(&stranger, other);
    refuse(run, save(&stranger), "another model");
    OK(other->GetFMUState(stranger.c, &state));
    REQUIRE(run->fmu->SetFMUState(run->c, state) == FMI(Error));
    REQUIRE(run->fmu->GetFMUState(run->c, &state) == FMI(Error));
    REQUIRE(run->fmu->FreeFMUState(run->c, &state) == FMI(Error));
    OK(other->FreeFMUState(stranger.c, &state));
    finish(&stranger);
    close_fmu(other);

    stranger = model_exchange(run->fmu);
    instantiate(&stranger, "stranger", NULL);
    initialize(&stranger);
    refuse(run, save(&stranger), "other interface");
    finish(&stranger);
}

static void offer_damaged(Run *run, Saved good) {
    const Saved flipped = resized(good, good.size);
    const size_t place = below(good.size);
    ((unsigned char *)flipped.bytes)[place] ^= 1u << below(8);
    refuse(run, flipped, "saved state");
    refuse(run, resized(good, one_in(4) ? good.size + 1 + below(16) : below(good.size)), "saved state");
}

static Saved forge(Saved good, size_t n_variables) {
    const size_t words = one_in(16) ? HEADER_WORDS + below(good.size / 8) : good.size / 8;
    const Saved forged = resized(good, 8 * words);
    put_word(forged, TOTAL_WORD, words);
    for (size_t changes = 1 + below(3); changes > 0; changes--) {
        const size_t index = below(one_in(4) ? HEADER_WORDS : one_in(4) ? words : HEADER_WORDS + n_variables) % words;
        uint64_t word;
        double number;
        memcpy(&number, forged.bytes + 8 * index, 8);
        number = around(number, 2);
        memcpy(&word, &number, 8);
        if (one_in(4)) word = one_in(2) ? UINT64_C(1) << below(64) : one_in(2) ? below(8) : random_word();
        put_word(forged, index, word);
    }
    put_word(forged, words - 1, hash((Saved){forged.bytes, forged.size - 8}));
    return forged;
}

static int read_and_step(Run *run) {
    double time;
    if (get_all(run) != FMI(OK) || get_time(run, &time) != FMI(OK)) return 0;
    run->mode = run->uses_event_mode ? EVENT_DUE : IN_STEP_MODE;
    for (int n = 0; n < 3; n++, time += run->fmu->step) {
        if (take_step(run, time, run->fmu->step) != FMI(OK) || get_all(run) != FMI(OK)) return 0;
    }
    return 1;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 5);
    Fmu *fmu = open_fmu(argv[3]);
    int refused = 0, taken = 0, stepped = 0;
    Run run;
    start(&run, fmu);
    advance(&run, fmu->steps / 2);
    const Saved good = save(&run);
    run.quiet = 1;
    offer_foreign(&run, argv[4]);
    for (int seed = atoi(argv[1]); seed < atoi(argv[1]) + atoi(argv[2]); seed++) {
        begin_trial(seed);
        offer_damaged(&run, good);
        const Saved forged = forge(good, fmu->n_variables);
        if (restore(&run, forged) == FMI(OK)) {
            taken++;
            stepped += read_and_step(&run);
        } else {
            refused++;
            REQUIRE(!strstr(run.message, "checksum"));
        }
        free(forged.bytes);
    }
    OK(restore(&run, good));
    REQUIRE(read_and_step(&run));
    printf("%d %d %d\n", refused, taken, stepped);
    free(good.bytes);
    finish(&run);
    close_fmu(fmu);
    return 0;
}
