namespace PsSddm;

public enum SolveIteration
{
    ConjugateGradient,
    Richardson,
}
