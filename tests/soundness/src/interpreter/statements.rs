//! Statements: declarations, branches and loops.

use super::sets::Set;
use super::values::{Declared, Frame, Operand, Value};
use super::{Machine, Run, Stop, went_wrong};
use crate::compiler::Symbol;
use crate::compiler::ast::{self, Block, Expr, Stmt, StmtKind};
use crate::model::Shape;

pub enum Flow<'a> {
    /// With the value of an expression statement, which may be the method's result.
    Next(Option<Operand<'a>>),
    Break,
    Continue,
    Return(Operand<'a>),
}

impl<'a> Machine<'_, 'a> {
    pub fn block(&mut self, block: &'a Block, frame: &mut Frame<'a>) -> Run<Flow<'a>> {
        let outer = frame.variables.len();
        let mut flow = Flow::Next(None);
        for stmt in &block.stmts {
            flow = self.statement(stmt, frame)?;
            if !matches!(flow, Flow::Next(_)) {
                break;
            }
        }
        frame.variables.truncate(outer);
        Ok(flow)
    }

    fn statement(&mut self, stmt: &'a Stmt, frame: &mut Frame<'a>) -> Run<Flow<'a>> {
        self.offset = stmt.span.start;
        match &stmt.kind {
            StmtKind::Expr(expr) => return Ok(Flow::Next(Some(self.eval(expr, frame)?))),
            StmtKind::Block(block) => return self.block(block, frame),
            StmtKind::Local { ty, declarators, .. } => {
                for declarator in declarators {
                    let init = declarator.init.as_ref().map(|init| self.eval(init, frame));
                    self.declare(declarator.name.name, ty.as_ref(), init.transpose()?, frame)?;
                }
            }
            StmtKind::If { branches, otherwise } => {
                for (condition, branch) in branches {
                    if self.truth(condition, frame)? {
                        return self.statement(branch, frame);
                    }
                }
                if let Some(otherwise) = otherwise {
                    return self.statement(otherwise, frame);
                }
            }
            StmtKind::While { condition, body } => {
                return self.repeat(Some(condition), &[], body, frame);
            }
            StmtKind::For { init, condition, update, body } => {
                let mut frame = frame.clone();
                init.iter().try_for_each(|stmt| self.statement(stmt, &mut frame).map(drop))?;
                return self.repeat(condition.as_ref(), update, body, &mut frame);
            }
            StmtKind::ForEach { ty, name, items, body, .. } => {
                return self.for_each(name.name, ty.as_ref(), items, body, frame);
            }
            StmtKind::Return(None) => return Ok(Flow::Return(Operand::plain(Value::Null))),
            StmtKind::Return(Some(expr)) => return Ok(Flow::Return(self.eval(expr, frame)?)),
            StmtKind::Break(None) => return Ok(Flow::Break),
            StmtKind::Continue(None) => return Ok(Flow::Continue),
            StmtKind::Assert { condition, .. } => {
                if !self.truth(condition, frame)? {
                    return Err(Stop::Failed("assert"));
                }
            }
            StmtKind::Empty => {}
            _ => return Err(Stop::Unsupported("switch, do and labels")),
        }
        Ok(Flow::Next(None))
    }

    /// EVAL-LET.
    fn declare(
        &mut self,
        name: Symbol,
        ty: Option<&ast::Type>,
        init: Option<Operand<'a>>,
        frame: &mut Frame<'a>,
    ) -> Run<()> {
        let ty = match (ty, &init) {
            (Some(ty), _) => self.declared(&self.resolve(ty, frame)?, frame)?,
            (None, Some(init)) => Declared { set: Set::Anything, shape: init.shape.clone() },
            (None, None) => return went_wrong("`var` with no value"),
        };
        let value = init.map_or(Ok(ty.set.zero()), |init| self.admit(init, &ty))?;
        frame.bind(name, ty, Some(value));
        Ok(())
    }

    fn repeat(
        &mut self,
        condition: Option<&'a Expr>,
        update: &'a [Expr],
        body: &'a Stmt,
        frame: &mut Frame<'a>,
    ) -> Run<Flow<'a>> {
        while condition.map_or(Ok(true), |condition| self.truth(condition, frame))? {
            self.tick()?;
            match self.statement(body, frame)? {
                Flow::Break => break,
                flow @ Flow::Return(_) => return Ok(flow),
                _ => update.iter().try_for_each(|expr| self.eval(expr, frame).map(drop))?,
            }
        }
        Ok(Flow::Next(None))
    }

    fn for_each(
        &mut self,
        name: Symbol,
        ty: Option<&ast::Type>,
        items: &'a Expr,
        body: &'a Stmt,
        frame: &mut Frame<'a>,
    ) -> Run<Flow<'a>> {
        let items = self.eval(items, frame)?;
        let (container, shape): (_, Shape) = self.container(&items)?;
        for index in 0.. {
            let Some(value) = container.items.borrow().get(index).cloned() else { break };
            self.tick()?;
            let mut frame = frame.clone();
            self.declare(name, ty, Some(Operand { value, shape: shape.clone() }), &mut frame)?;
            match self.statement(body, &mut frame)? {
                Flow::Break => break,
                flow @ Flow::Return(_) => return Ok(flow),
                _ => {}
            }
        }
        Ok(Flow::Next(None))
    }
}
