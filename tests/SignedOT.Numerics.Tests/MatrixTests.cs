namespace SignedOT.Numerics.Tests;

public class MatrixTests
{
    [Fact]
    public void Values_are_stored_row_by_row()
    {
        var matrix = new Matrix(2, 3, [1, 2, 3, 4, 5, 6]);

        Assert.Equal(4, matrix[1, 0]);
        Assert.Equal([4, 5, 6], matrix.Row(1).ToArray());
    }

    [Fact]
    public void A_cell_outside_the_matrix_is_refused()
    {
        var matrix = new Matrix(2, 3);

        Assert.Throws<ArgumentOutOfRangeException>(() => matrix[2, 0]);
        Assert.Throws<IndexOutOfRangeException>(() => matrix[0, 3]);
    }
}
