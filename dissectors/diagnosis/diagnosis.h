/* Says what is wrong with a bus: causes first, each with its symptoms folded into it. */
#ifndef JB_DIAGNOSIS_H
#define JB_DIAGNOSIS_H

#include "dissectors/diagnosis/summary.h"

enum { JB_PROBLEM_TEXT_SIZE = 1024 };

struct jb_problem {
    enum jb_finding finding;
    enum jb_severity severity;
    int address; /* or JB_ABSENT: the bus as a whole */
    struct jb_evidence evidence;
    uint32_t symptoms;                 /* the findings that it accounts for */
    char text[JB_PROBLEM_TEXT_SIZE];   /* what was seen */
    char advice[JB_PROBLEM_TEXT_SIZE]; /* the likely cause, and what to try */
};

/* The problem lasts only as long as the call. */
typedef void jb_problem_callback(void *context, const struct jb_problem *problem);

/* Calls back for each problem in order of rank, notes last. */
void jb_diagnose(const struct jb_summary *summary, jb_problem_callback *callback, void *context);

#endif
